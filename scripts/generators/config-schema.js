const { z } = require('zod');
const { configSchema } = require('../../dist/config/schema');

/** The loader takes a heading with nothing under it as absent, so editors should not mark one. */
function allowEmptySections(section) {
  for (const [key, property] of Object.entries(section.properties ?? {})) {
    const isSection = property.type === 'object' || property.type === 'array';
    if (isSection && !section.required?.includes(key)) property.type = [property.type, 'null'];
  }
  return section;
}

module.exports = () => {
  const schema = z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' });
  const text = JSON.stringify(
    { title: 'rmon-exporter configuration', ...schema },
    (_, node) => (node?.type && node.properties ? allowEmptySections(node) : node),
    2,
  );
  return { 'config/config.schema.json': `${text}\n` };
};
