import { z } from 'zod';
import { portRange, subnet } from '../values';

export const applicationName = z
  .string()
  .regex(
    /^[\p{L}\p{N}][\p{L}\p{N}\p{M}_.: -]{0,47}$/u,
    'expected up to 48 letters, digits, spaces or any of _ . : -',
  );

const application = z
  .strictObject({
    name: applicationName.describe("The `application` label. A protocol's own name also picks its parser."),
    ports: z.array(portRange).min(1).optional().describe('Server ports, or ranges such as 8000-8100.'),
    addresses: z.array(subnet).min(1).optional().describe('Server addresses or subnets.'),
    tls_names: z
      .array(z.string().min(1).max(255).toLowerCase())
      .min(1)
      .optional()
      .describe('TLS server names. *.example.com matches every name below example.com.'),
    transport: z.enum(['tcp', 'udp']).optional().describe('Both, if left out.'),
    protocol: z
      .string()
      .toLowerCase()
      .optional()
      .describe('Read the payload as this protocol, whatever it looks like. "tcp" counts plain turns.'),
  })
  .refine((rule) => rule.ports ?? rule.addresses ?? rule.tls_names, 'needs ports, addresses or tls_names');

export const applicationsSection = z
  .array(application)
  .max(128)
  .default([])
  .describe('Applications of your own. All that a rule lists must match, and the first matching rule wins.');

export type ApplicationRule = z.output<typeof application>;
