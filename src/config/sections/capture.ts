import { z } from 'zod';
import { size } from '../values';

export const captureSection = z
  .strictObject({
    interfaces: z
      .array(z.string().min(1))
      .default([])
      .describe('Interfaces to capture on when the command line names no source.'),
    backend: z
      .enum(['auto', 'libpcap', 'cap'])
      .default('auto')
      .describe('What captures live traffic. auto is libpcap, or cap where libpcap cannot be loaded.'),
    filter: z.string().default('').describe('A BPF filter for live capture, as tcpdump takes it.'),
    snap_length: size(64, 262_144).prefault(262_144).describe('Bytes kept of each live frame.'),
    buffer_size: size(65_536, 2_147_483_647)
      .prefault(50_331_648)
      .describe('Bytes per interface in which the kernel holds frames until they are read.'),
    promiscuous: z.boolean().default(true).describe('Also receive frames addressed to other hosts.'),
    workers: z
      .int()
      .min(1)
      .max(64)
      .optional()
      .describe(
        'Threads that share each interface, split by flow; 1 by default. More need Linux. Once set, even a small file gets one.',
      ),
    fanout_group: z
      .int()
      .min(0)
      .max(65_535)
      .optional()
      .describe('Processes with the same number share each interface, split by flow. Linux only.'),
  })
  .prefault({});

export type CaptureConfig = z.output<typeof captureSection>;
