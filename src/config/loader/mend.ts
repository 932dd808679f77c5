// What people type in place of what a schema asks for. Only a value that was refused is changed, so none that is
// accepted can change its meaning. scripts/generators/config-schema.ts tells editors of the same forms.
import type { z } from 'zod';
import { Subnet } from '../../util/subnet';
import { SUBNET_HINT } from '../values';

type Issue = z.core.$ZodIssue;
type Node = Record<PropertyKey, unknown> | undefined;

const SECTION_TYPES = ['object', 'record', 'array'];
export const BOOLEAN_WORDS: ReadonlyMap<string, boolean> = new Map([
  ['yes', true],
  ['on', true],
  ['no', false],
  ['off', false],
]);

/** `80, 443` is two items, and they are numbers. */
function listOf(value: unknown): unknown[] {
  if (typeof value !== 'string') return [value];
  return value.split(',').map((item) => (/^ *[1-9]\d* *$/.test(item) ? Number(item) : item.trim()));
}

function prefixesNamed(name: unknown, data: Node): unknown[] | undefined {
  const prefixes = typeof name === 'string' ? [(data?.subnets as Node)?.[name]].flat() : [];
  const areSound =
    prefixes.length > 0 && prefixes.every((each) => typeof each === 'string' && Subnet.parse(each));
  return areSound ? prefixes : undefined;
}

function replacementFor(value: unknown, issue: Issue, isItem: boolean): unknown {
  const word = typeof value === 'string' ? value.toLowerCase() : undefined;
  if (issue.code === 'invalid_value')
    return issue.values.find((known) => String(known).toLowerCase() === word);
  if (issue.code !== 'invalid_type' || value === undefined || value === null) return undefined;
  if (issue.expected === 'boolean') return BOOLEAN_WORDS.get(word ?? '');
  return issue.expected === 'array' && !isItem && !Array.isArray(value) ? listOf(value) : undefined;
}

/** Changes `data` where the issue points. False if that cannot help. */
export function mend(data: unknown, issue: Issue): boolean {
  const key = issue.path.at(-1);
  const parent = issue.path.slice(0, -1).reduce((node, step) => node?.[step] as Node, data as Node);
  if (key === undefined || !parent) return false;
  const value = parent[key];

  // A heading with nothing under it is absent. An empty plain value stays, since it is likely a slip.
  if (value === null && issue.code === 'invalid_type' && SECTION_TYPES.includes(issue.expected))
    return !Array.isArray(parent) && delete parent[key];

  const prefixes = issue.message === SUBNET_HINT ? prefixesNamed(value, data as Node) : undefined;
  if (prefixes && Array.isArray(parent)) return parent.splice(Number(key), 1, ...prefixes).length > 0;

  const replacement =
    prefixes?.length === 1 ? prefixes[0] : replacementFor(value, issue, Array.isArray(parent));
  if (replacement === undefined || replacement === value) return false;
  parent[key] = replacement;
  return true;
}
