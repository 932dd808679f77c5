import { z } from 'zod';
import { numbersIn } from '../../util/number-range';
import { duration, portRange, size } from '../values';

export const enum FlowLimit {
  /** A power of two. */
  Most = 1 << 22,
}

const ports = z
  .array(portRange)
  .transform(numbersIn)
  .refine((all) => all.length <= 64, 'expected at most 64 ports')
  .prefault([]);

export const flowsSection = z
  .strictObject({
    max_flows: z.int().min(16).max(FlowLimit.Most).default(131_072).describe('Flows tracked per source.'),
    max_parsed_connections: z
      .int()
      .min(1)
      .max(FlowLimit.Most)
      .default(32_768)
      .describe('TCP connections per source whose parser is kept. Each takes up to about 4 KB.'),
    max_pending_transactions: z
      .int()
      .min(1)
      .max(FlowLimit.Most)
      .default(65_536)
      .describe('Requests per source that may await their response at once.'),
    max_reorder_bytes: size(65_536)
      .prefault(33_554_432)
      .describe('Bytes per source held while waiting for a missing TCP segment.'),
    max_fragment_bytes: size(131_072)
      .prefault(8_388_608)
      .describe('Bytes per source held while waiting for a missing IP fragment.'),
    response_timeout: duration('1ms', '1h')
      .prefault('30s')
      .describe('A request or SYN unanswered for this long has timed out.'),
    tcp_idle_timeout: duration('1s', '1d')
      .prefault('15m')
      .describe('A silent connection is forgotten after this.'),
    datagram_idle_timeout: duration('1s', '1d')
      .prefault('30s')
      .describe('Any other silent flow is forgotten after this.'),
    vxlan_ports: ports.describe('UDP ports that carry VXLAN, beside 4789 and 8472.'),
    geneve_ports: ports.describe('UDP ports that carry Geneve, beside 6081.'),
  })
  .refine(({ vxlan_ports, geneve_ports }) => !geneve_ports.some((port) => vxlan_ports.includes(port)), {
    path: ['geneve_ports'],
    error: 'must not share a port with vxlan_ports',
  })
  .prefault({});

export type FlowsConfig = z.output<typeof flowsSection>;
