import type { z } from 'zod';
import { type KeyPath, showKey } from './key-path';
import { mend } from './mend';
import { nearKey } from './near-key';

export interface Problem {
  readonly path: KeyPath;
  /** Never holds the value, which may be a secret. */
  readonly message: string;
}

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'keys with values',
  record: 'keys with values',
  string: 'text',
  tuple: 'a list',
};
const SIZE_UNITS: Readonly<Record<string, string>> = { string: ' character(s)', array: ' item(s)' };

function describeWrongType(expected: string, input: unknown): string {
  const wanted = `expected ${TYPE_NAMES[expected] ?? expected}`;
  if (input === undefined) return 'is required';
  if (input === null) return `has no value; ${wanted}`;
  if (expected === 'number' && typeof input === 'string' && /^[\d.]+$/.test(input)) {
    return `${wanted}, without quotes`;
  }
  return expected === 'string' && typeof input !== 'object' ? `${wanted}; put the value in quotes` : wanted;
}

/** Words for the checks whose schema brings no message of its own. */
function describe(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = Object.keys((issue.inst as z.ZodObject | undefined)?.shape ?? {});
      const near = nearKey(showKey(issue.keys[0]), known);
      return near ? `unknown key; did you mean ${near}?` : `unknown key; expected one of ${known.join(', ')}`;
    }
    case 'invalid_type':
      return describeWrongType(issue.expected, issue.input);
    case 'invalid_value':
      return `expected ${issue.values.map(String).join(' or ')}`;
    case 'too_small':
      return `expected ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}${SIZE_UNITS[issue.origin] ?? ''}`;
    case 'too_big':
      return `expected ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}${SIZE_UNITS[issue.origin] ?? ''}`;
    default:
      return undefined;
  }
}

function problemOf(issue: Issue, parent: KeyPath = []): Problem {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') return { path: [...path, issue.keys[0]], message: issue.message };
  if (issue.code === 'invalid_key') return problemOf(issue.issues[0], path);
  if (issue.code === 'invalid_union' && issue.errors.length > 0 && issue.message === 'Invalid input') {
    const choices = issue.errors.map((issues) => problemOf(mostTelling(issues), path));
    const wanted = [...new Set(choices.map(({ message }) => message))].join(', or ');
    return choices.find((choice) => choice.path.length > path.length) ?? { path, message: wanted };
  }
  return { path, message: issue.message };
}

/** A misspelt key also leaves the right one missing; the spelling is the thing to report. */
function mostTelling(issues: readonly Issue[]): Issue {
  return issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
}

export function validate<Value>(schema: z.ZodType<Value>, data: unknown): { value: Value } | Problem {
  for (;;) {
    const result = schema.safeParse(data, { error: describe });
    if (result.success) return { value: result.data };
    const { issues } = result.error;
    // From the last, as mending an item can move those after it.
    const mended = issues.toReversed().filter((issue) => mend(data, issue));
    if (mended.length === 0) return problemOf(mostTelling(issues));
  }
}
