import { AS_MANY_AS_POSSIBLE, type BufferSettings, type CaptureBuffer, FRAME_OVERHEAD, type KeptFrame } from '../../../tables/rmon/capture-buffer';
import { Channels, DEFAULT_SLICE } from '../../../tables/rmon/channels';
import { Time } from '../../../util/time';
import { type Definition, EntryStatus, flag, HC_RMON_MIB, Integer32, OctetString, ordered, RMON_MIB, type Rows, TimeTicks } from '../../declare';
import { RowNumber, rowsOf } from './shared';

const MAX_BUFFERS = 16;
const HIGHEST_INDEX = 2 ** 31 - 1;
const AFTER_LOSS_STATUS = 1 << 3;
const NANOSECONDS_PER_MILLISECOND = 1_000_000;

const OctetCount = Integer32.units('Octets');
const Size = OctetCount.unless((octets) => (octets < 0 ? 'a size or offset cannot be negative' : undefined));
const Request = OctetCount.unless((octets) => (octets < AS_MANY_AS_POSSIBLE ? 'expected a size, or -1' : undefined));

const bufferControlTable = RMON_MIB.controlTable<CaptureBuffer, BufferSettings>('bufferControlTable', '8.1', {
  description: 'Each row keeps the frames of a channel.',
  index: ['bufferControlIndex'],
  ...rowsOf(
    ({ engine }) => engine.shared(Channels).buffers,
    (buffer) => buffer.settings,
  ),
  validate: (_settings, _row, { engine }) => (engine.shared(Channels).allowsBuffers ? undefined : 'rmon.capture_buffers.enabled is not set'),
  update: (buffer, settings) => buffer.adopt(settings),
  maxRows: MAX_BUFFERS,
  deviations: ['No row can become valid unless rmon.capture_buffers.enabled is set. A reload that clears it removes them all.'],
})
  .index(1, 'bufferControlIndex', RowNumber, 'The number of the buffer.', 'read-only')
  .setting(2, 'bufferControlChannelIndex', RowNumber, 'The channel that fills it.', 'channel')
  .column(3, 'bufferControlFullStatus', flag({ spaceAvailable: 1, full: 2 }), 'Whether it has run out of room.', (buffer) => !buffer.isFull)
  .setting(4, 'bufferControlFullAction', flag({ lockWhenFull: 1, wrapWhenFull: 2 }), 'Keeps the first frames, or the latest.', 'locks', {
    initial: true,
    live: true,
  })
  .setting(5, 'bufferControlCaptureSliceSize', Size, 'Octets kept of each frame; 0 for all.', 'captureSlice', { default: DEFAULT_SLICE })
  .setting(6, 'bufferControlDownloadSliceSize', Size, 'Octets shown of each frame.', 'downloadSlice', { default: DEFAULT_SLICE, live: true })
  .setting(7, 'bufferControlDownloadOffset', Size, 'The first octet shown of each frame.', 'downloadOffset', { default: 0, live: true })
  .setting(8, 'bufferControlMaxOctetsRequested', Request, 'The size wanted; -1 for the largest.', 'octetsRequested', {
    default: AS_MANY_AS_POSSIBLE,
    live: true,
  })
  .granted(
    9,
    'bufferControlMaxOctetsGranted',
    OctetCount,
    `The size. A frame takes ${FRAME_OVERHEAD} octets beside its own.`,
    ({ settings, capacity }) => Math.min(settings.octetsRequested, capacity),
    ({ octetsRequested }, { engine }) => Math.min(octetsRequested, engine.config.rmon.capture_buffers.max_bytes),
  )
  .column(10, 'bufferControlCapturedPackets', Integer32.units('Packets'), 'Frames in the buffer.', (buffer) => buffer.length)
  .column(11, 'bufferControlTurnOnTime', TimeTicks, 'When its channel was first on, or 0.', (buffer) => buffer.turnedOnAt ?? 0)
  .owner(12, 'bufferControlOwner')
  .status(13, 'bufferControlStatus', EntryStatus);

interface Kept {
  readonly frame: KeptFrame;
  readonly settings: BufferSettings;
}

const indexOf = ({ number }: KeptFrame): number => ((number - 1) % HIGHEST_INDEX) + 1;

function framesOf(buffer: CaptureBuffer): Rows<Kept> {
  const { length, settings } = buffer;
  // Once the index has wrapped, the newest frames come first.
  const beforeWrap = length === 0 ? 0 : Math.min(length, HIGHEST_INDEX + 1 - indexOf(buffer.at(0)!));
  const at = (position: number): Kept => ({ frame: buffer.at((position + beforeWrap) % length)!, settings });
  return ordered({ length, at }, ({ frame }) => [indexOf(frame)]);
}

const nanosecondsOf = ({ frame }: Kept): number => Math.round((frame.sinceTurnOn / Time.Millisecond) * NANOSECONDS_PER_MILLISECOND);

const captureBufferTable = RMON_MIB.table('captureBufferTable', '8.2', {
  description: 'The frames in each buffer.',
  index: ['captureBufferControlIndex', 'captureBufferIndex'],
  rows: (context) => bufferControlTable.rows(context).each(framesOf),
  deviations: ['The data is as captured, so it usually lacks the FCS that the length includes.'],
})
  .index(1, 'captureBufferControlIndex', RowNumber, 'The number of the buffer.', 'read-only')
  .index(2, 'captureBufferIndex', Integer32.range(1), 'The number of the frame in the buffer.', 'read-only')
  .column(3, 'captureBufferPacketID', Integer32, 'The number of the frame in its source.', ({ frame }) => frame.id % (HIGHEST_INDEX + 1))
  .column(4, 'captureBufferPacketData', OctetString, 'The slice of the frame that is shown.', ({ frame, settings }) =>
    Buffer.from(frame.data.slice(settings.downloadOffset, settings.downloadOffset + settings.downloadSlice), 'latin1'),
  )
  .column(5, 'captureBufferPacketLength', OctetCount, 'Octets on the wire, with padding and FCS.', ({ frame }) => frame.octets)
  .column(6, 'captureBufferPacketTime', Integer32.units('Milliseconds'), 'The time since the buffer was turned on.', (kept) =>
    Math.floor(nanosecondsOf(kept) / NANOSECONDS_PER_MILLISECOND),
  )
  .column(7, 'captureBufferPacketStatus', Integer32, '8 for the first frame after capture lost some, else 0.', ({ frame }) =>
    frame.followsLoss ? AFTER_LOSS_STATUS : 0,
  );

const captureBufferHighCapacityTable = captureBufferTable
  .twin(HC_RMON_MIB, 'captureBufferHighCapacityTable', '8.3', { description: 'The times of captureBufferTable in nanoseconds.' })
  .column(
    1,
    'captureBufferPacketHighCapacityTime',
    Integer32.range(0, 999_999).units('nanoseconds'),
    'What to add to captureBufferPacketTime.',
    (kept) => nanosecondsOf(kept) % NANOSECONDS_PER_MILLISECOND,
  );

export const captureGroup: Definition[] = [bufferControlTable, captureBufferTable, captureBufferHighCapacityTable];
