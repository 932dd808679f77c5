import { z } from 'zod';
import { speed } from '../../values';

export const linksSection = z
  .array(
    z.strictObject({
      source: z
        .string()
        .min(1)
        .optional()
        .describe('The source that this is about. Every source if left out.'),
      speed: speed.optional().describe('The speed in each direction, such as 10Gbit/s.'),
      duplex: z.enum(['half', 'full']).optional().describe('Whether the two directions share that speed.'),
    }),
  )
  .default([])
  .describe('What the watched link is like, in place of what the system says. Later entries win.');

export const tapsSection = z
  .array(
    z.strictObject({
      name: z.string().min(1).describe('The name of the source. Give it wherever an interface can be named.'),
      in: z.string().min(1).describe('The interface whose frames count as in.'),
      out: z.string().min(1).describe('The interface whose frames count as out.'),
    }),
  )
  .superRefine((taps, context) => {
    const seen = new Set<string>();
    taps.forEach((tap, position) => {
      for (const key of ['name', 'in', 'out'] as const) {
        const name = tap[key];
        if (seen.has(name))
          context.addIssue({
            code: 'custom',
            path: [position, key],
            message: `${name} is used twice in taps`,
          });
        seen.add(name);
      }
    });
  })
  .default([])
  .describe('Pairs of interfaces that each carry one direction of a link, and are read as one source.');
