import { z } from 'zod';
import { wholeSeconds } from '../../values';
import { captureBuffersKey, channelsKey } from './channels';
import { controlRows } from './control-rows';
import { MAX_HISTORY_BUCKETS } from './limits';

export const rmonSection = z
  .strictObject({
    // hostCreationOrder ends at 65535.
    max_hosts: z.int().min(0).max(65_535).default(16_384).describe('MAC addresses in each host table.'),
    max_matrix_pairs: z
      .int()
      .min(0)
      .max(1_048_576)
      .default(32_768)
      .describe('Pairs of MAC addresses in each matrix. A pair has a row for each direction.'),
    statistics: controlRows({}, 'Further rows of etherStats and mediaIndependent.'),
    history: controlRows(
      {
        interval: wholeSeconds('1h').prefault('30m').describe('The length of a sample.'),
        buckets: z.int().min(1).max(MAX_HISTORY_BUCKETS).default(50).describe('Samples kept.'),
      },
      'Further histories of the link.',
    ),
    hosts: controlRows({}, 'Further tables of MAC addresses.'),
    matrix: controlRows({}, 'Further matrices of MAC addresses.'),
    host_top_n: controlRows(
      {
        rank_by: z
          .enum([
            'in_frames',
            'out_frames',
            'in_bytes',
            'out_bytes',
            'out_broadcast_frames',
            'out_multicast_frames',
          ])
          .default('out_bytes')
          .describe('The counter by whose growth hosts are ranked.'),
        interval: wholeSeconds('1d').prefault('1m').describe('How often a report is made.'),
        size: z.int().min(1).max(1000).default(10).describe('Hosts in a report.'),
        high_capacity: z
          .boolean()
          .default(false)
          .describe('Report in 64 bits, in hostTopNHighCapacityTable.'),
      },
      'Repeating reports of the busiest MAC addresses.',
    ),
    channels: channelsKey,
    capture_buffers: captureBuffersKey,
  })
  .prefault({});

export type RmonConfig = z.output<typeof rmonSection>;
