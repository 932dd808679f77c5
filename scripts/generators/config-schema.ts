import { z } from 'zod';
import { BOOLEAN_WORDS } from '../../src/config/loader/mend';
import { configSchema } from '../../src/config/schema';

interface SchemaNode {
  type?: string | string[];
  readonly enum?: readonly unknown[];
  readonly items?: SchemaNode | readonly SchemaNode[];
  readonly properties?: Readonly<Record<string, SchemaNode>>;
  readonly required?: readonly string[];
  readonly description?: string;
  readonly default?: unknown;
}

/** JSON Schema's patterns take no flags. */
function inAnyCase(words: readonly unknown[]): object {
  const pattern = words.join('|').replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
  return { type: 'string', pattern: `^(?:${pattern})$` };
}

/** What the loader mends (src/config/loader/mend.ts), so that editors do not mark it. */
function otherForms({ type, items, enum: words }: SchemaNode): object[] {
  if (words) return [inAnyCase(words)];
  if (type === 'boolean') return [inAnyCase([...BOOLEAN_WORDS.keys()])];
  if (type !== 'array' || !items || Array.isArray(items)) return [];
  const commaList = (items as SchemaNode).type === 'object' ? [] : [{ type: 'string', pattern: ',' }];
  return [items, ...commaList];
}

function widened(node: SchemaNode): SchemaNode {
  const { items, properties, required } = node;
  const result = items && !Array.isArray(items) ? { ...node, items: widened(items as SchemaNode) } : node;
  if (!properties) return result;
  const entries = Object.entries(properties).map(([key, property]): [string, SchemaNode] => {
    const { description, default: fallback, ...strict } = widened(property);
    const others = otherForms(strict);
    const { type } = strict;
    // A heading with nothing under it counts as absent.
    if ((type === 'object' || type === 'array') && !required?.includes(key)) strict.type = [type, 'null'];
    return [
      key,
      { description, default: fallback, ...(others.length > 0 ? { anyOf: [strict, ...others] } : strict) },
    ];
  });
  return { ...result, properties: Object.fromEntries(entries) };
}

export function configSchemaFiles(): Record<string, string> {
  const schema = z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' });
  const text = JSON.stringify(
    { title: 'rmon-exporter configuration', ...widened(schema as SchemaNode) },
    undefined,
    2,
  );
  return { 'config/config.schema.json': `${text}\n` };
}
