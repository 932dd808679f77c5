import { z } from 'zod';
import { size } from '../../values';
import { controlRows } from './control-rows';
import { MAX_PATTERN_OCTETS } from './limits';

const MAX_FILTERS = 16;
const HEX_HINT = `expected 1 to ${MAX_PATTERN_OCTETS} bytes of hex in quotes, such as "08 06"`;

const hexBytes = z
  .string(HEX_HINT)
  .regex(new RegExp(`^(?:0x)?(?:[0-9a-fA-F]{2}[ :.-]?){1,${MAX_PATTERN_OCTETS}}$`), HEX_HINT)
  .transform((text): Buffer => Buffer.from(text.replace(/^0x|[ :.-]/g, ''), 'hex'));

const filter = z
  .strictObject({
    offset: z.int().min(0).max(262_144).default(0).describe('Where in the frame the data starts.'),
    data: hexBytes.describe('The bytes to compare, in hex.'),
    mask: hexBytes.optional().describe('The bits that matter. Bytes left out matter in full.'),
    not_mask: hexBytes.optional().describe('Of these bits, at least one must differ from the data.'),
  })
  .refine(
    ({ data, mask = data, not_mask = data }) => Math.max(mask.length, not_mask.length) <= data.length,
    'a mask is longer than the data',
  );

const buffer = z.strictObject({
  max_bytes: size(1024).optional().describe('The size, if less than rmon.capture_buffers.max_bytes.'),
  snap_length: size(0, 262_144).prefault(0).describe('Bytes kept of each frame; 0 keeps all.'),
  when_full: z.enum(['wrap', 'lock']).default('wrap').describe('Keep the latest frames, or the first.'),
});

const eventIndex = z.int().min(0).max(65_535).default(0);

export const channelsKey = controlRows(
  {
    description: z
      .string()
      .refine((text) => Buffer.byteLength(text) <= 127, 'expected at most 127 bytes')
      .default('')
      .describe('What the channel is for. It labels the metrics.'),
    filters: z
      .array(filter)
      .max(MAX_FILTERS)
      .default([])
      .describe('A frame matches if it passes any of these.'),
    accept: z
      .enum(['matched', 'failed'])
      .default('matched')
      .describe('Take the frames that match, or all the others.'),
    enabled: z
      .boolean()
      .default(true)
      .describe('Whether frames reach the buffer and the event. They count anyway.'),
    event: eventIndex.describe('The event that the first accepted frame raises; 0 for none.'),
    turn_on_event: eventIndex.describe('The event that enables the channel; 0 for none.'),
    turn_off_event: eventIndex.describe('The event that disables the channel; 0 for none.'),
    buffer: buffer.optional().describe('Keeps the accepted frames, in a capture buffer with the same index.'),
  },
  'Counts the frames that have given bytes at given places.',
);

export const captureBuffersKey = z
  .strictObject({
    enabled: z
      .boolean()
      .default(false)
      .describe('Allows capture buffers. Whoever can read HTTP or SNMP can then read their payload.'),
    max_bytes: size(1024, 268_435_456).prefault(4_194_304).describe('The most that one buffer may hold.'),
  })
  .prefault({});
