import { z } from 'zod';
import { numberRange, percentage, portRange, subnet } from '../../values';
import { applicationName } from '../applications';
import { wholeMilliseconds } from './shared';

const trafficClass = z.strictObject({
  name: applicationName
    .refine((name) => name !== 'other', '"other" is kept for the sum of what has no series')
    .describe(
      "The `class` label. With an application's name and no conditions, it sets that class's limits.",
    ),
  applications: z.array(applicationName).min(1).optional().describe('Application names.'),
  servers: z.array(subnet).min(1).optional().describe('Server addresses, subnets or names from subnets.'),
  clients: z.array(subnet).min(1).optional().describe('Client addresses, subnets or names from subnets.'),
  ports: z.array(portRange).min(1).optional().describe('Server ports, or ranges such as 8000-8100.'),
  vlans: z.array(numberRange(1, 4094)).min(1).optional().describe('VLAN IDs.'),
  dscps: z.array(numberRange(0, 63)).min(1).optional().describe('DSCP values.'),
  host_names: z
    .array(z.string().min(1).max(255).toLowerCase())
    .min(1)
    .optional()
    .describe('HTTP hosts or TLS server names. *.example.com matches every name below example.com.'),
  delay_threshold: wholeMilliseconds
    .optional()
    .describe('In place of rtm.delay_threshold, and of overview.slow_after.'),
  service_level: percentage.optional().describe('In place of rtm.service_level.'),
});

export const rtmSection = z
  .strictObject({
    delay_threshold: wholeMilliseconds
      .prefault('1s')
      .describe('A transaction with a greater total delay is over threshold.'),
    service_level: percentage
      .prefault(100)
      .describe("The percentage of each minute's transactions that must not be over threshold."),
    classes: z
      .array(trafficClass)
      .max(128)
      .default([])
      .describe('The first entry whose conditions all match wins. The rest is classed by application.'),
  })
  .prefault({});

export type ClassRule = z.output<typeof trafficClass>;
