import { z } from 'zod';
import { configSchema } from '../../src/config/schema';

interface SchemaNode {
  type?: string | string[];
  readonly properties?: Readonly<Record<string, SchemaNode>>;
  readonly required?: readonly string[];
}

/** The loader takes a heading with nothing under it as absent, so editors should not mark one. */
function allowEmptySections(section: SchemaNode): SchemaNode {
  for (const [key, property] of Object.entries(section.properties ?? {})) {
    const { type } = property;
    const isSection = type === 'object' || type === 'array';
    if (isSection && !section.required?.includes(key)) property.type = [type, 'null'];
  }
  return section;
}

export function configSchemaFiles(): Record<string, string> {
  const schema = z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' });
  const text = JSON.stringify(
    { title: 'rmon-exporter configuration', ...schema },
    (_, node: SchemaNode | null) => (node?.type && node.properties ? allowEmptySections(node) : node),
    2,
  );
  return { 'config/config.schema.json': `${text}\n` };
}
