import { z } from 'zod';

/** As a shell, Compose and the OpenTelemetry Collector write it. A second `$` in front keeps the text. */
const VARIABLE = /\$(\$?)\{(?:env:)?([A-Za-z_]\w*)(?::-([^}]*))?\}/g;

/** Text in which `${NAME}` stands for a variable of the environment. `expanded` checks the result. */
export function secret(expanded: z.ZodType<string, string>): z.ZodType<string, string> {
  return z
    .string()
    .transform((text, context) =>
      text.replace(VARIABLE, (whole, escape: string, name: string, fallback: string = '') => {
        if (escape) return whole.slice(1);
        const value = (Object.hasOwn(process.env, name) && process.env[name]) || fallback;
        if (value === '') context.addIssue(`the environment variable ${name} is not set, or is empty`);
        return value;
      }),
    )
    .pipe(expanded);
}
