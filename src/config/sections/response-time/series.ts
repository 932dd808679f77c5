import { z } from 'zod';
import type { Subnet } from '../../../util/subnet';
import { subnet } from '../../values';

export interface PeerBudget {
  readonly max: number;
  readonly pinned: readonly Subnet[];
}

function peerBudget(
  max: number,
  what: string,
): z.ZodPrefault<z.ZodType<PeerBudget, { max?: number; pinned?: string[] }>> {
  return z
    .strictObject({
      max: z.int().min(0).max(4096).default(max).describe(`${what} with series. 0 turns the families off.`),
      pinned: z.array(subnet).max(256).default([]).describe('Addresses or subnets that come first.'),
    })
    .prefault({});
}

export const delaySeriesSection = z
  .strictObject({
    services: z
      .int()
      .min(0)
      .max(1024)
      .default(12)
      .describe(
        'Unparsed services that get histograms of their own. Parsed ones over TCP share these places, and ten more.',
      ),
    operations: z
      .int()
      .min(0)
      .max(4096)
      .default(200)
      .describe('Combinations of operation and status. One application may take a third of them.'),
    servers: peerBudget(50, 'Servers').describe('Series by application and server.'),
    clients: peerBudget(0, 'Clients').describe('Series by application and client.'),
    pairs: peerBudget(0, 'Pairs').describe('Series by application, server and client.'),
  })
  .prefault({})
  .describe('How many of the response-time series each source may have.');
