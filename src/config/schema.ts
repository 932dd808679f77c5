import { z } from 'zod';
import { flowsSection } from './sections/flows';

export const configSchema = z.strictObject({
  state_dir: z.string().min(1).optional().describe('Where what must survive a restart is kept.'),
  flows: flowsSection,
});

/** The configuration with its defaults filled in. Durations are microseconds. */
export type Config = z.output<typeof configSchema>;
