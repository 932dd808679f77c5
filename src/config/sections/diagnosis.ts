import { z } from 'zod';
import { speed, subnet } from '../values';
import { applicationName } from './applications';

const requestedWait = z
  .strictObject({
    application: applicationName.optional().describe("An application's name."),
    server: subnet.optional().describe("The server's address or subnet, or the name of one prefix."),
    host_name: z
      .string()
      .min(1)
      .max(255)
      .toLowerCase()
      .optional()
      .describe('An HTTP host or TLS server name. *.example.com matches every name below example.com.'),
    path: z
      .string()
      .startsWith('/', 'expected a path that starts with /')
      .max(256)
      .optional()
      .describe('How the HTTP request target starts. It may go on into the query.'),
  })
  .refine(
    (rule) => rule.application ?? rule.server ?? rule.host_name ?? rule.path,
    'needs an application, server, host_name or path',
  );

export const diagnosisSection = z
  .strictObject({
    floor_rate: speed
      .prefault('10Mbit/s')
      .describe('The time that its bytes take at this rate does not make a transaction slow.'),
    requested_waits: z
      .array(requestedWait)
      .max(128)
      .default([])
      .describe(
        'Long polls and streams that do not announce themselves. All that an entry lists must match.',
      ),
  })
  .prefault({});

export type DiagnosisConfig = z.output<typeof diagnosisSection>;
export type RequestedWaitRule = z.output<typeof requestedWait>;
