import { z } from 'zod';
import { Address } from '../../util/address';
import { printable } from '../../util/text';

const hostName = z
  .string()
  .min(1)
  .max(253)
  .refine((name) => printable(name) === name, 'expected no control characters');

/** Its keys come out in their canonical form. */
export const hostsSection = z
  .record(z.string(), hostName)
  .transform((hosts, context) => {
    const names: Record<string, string> = {};
    for (const [key, name] of Object.entries(hosts)) {
      const refuse = (message: string): void => context.addIssue({ code: 'custom', path: [key], message });
      const address = Address.parse(key)?.toString();
      if (!address) refuse('expected an IP address as the key, and its name as the value');
      else if (address in names) refuse(`${address} is already called ${names[address]}`);
      else names[address] = name;
    }
    return names;
  })
  .prefault({})
  .describe('Names for addresses, such as `10.0.1.5: db-1`. They win over any that are learnt.');

export const namesSection = z
  .strictObject({
    max_learnt: z
      .int()
      .min(0)
      .max(1 << 20)
      .default(16_384)
      .describe('Addresses per source whose name is learnt from packets. 0 learns none.'),
  })
  .prefault({});
