import { z } from 'zod';

const SPEED = /^(\d+(?:\.\d+)?) ?([kMGT]?)(?:bit\/s|bps)$/;
const SPEED_HINT = 'expected a speed with a unit, such as 100Mbit/s or 2.5Gbit/s';
const PREFIXES = ['', 'k', 'M', 'G', 'T'];

const speed = z
  .string(SPEED_HINT)
  .regex(SPEED, SPEED_HINT)
  .transform((text) => {
    const [, amount, prefix] = SPEED.exec(text)!;
    return Math.round(Number(amount) * 1000 ** PREFIXES.indexOf(prefix));
  })
  .refine((bits) => bits >= 1 && bits <= 1e15, 'expected a speed from 1bit/s to 1000Tbit/s');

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
