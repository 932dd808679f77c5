import { z } from 'zod';
import { type Oid, parseOid } from '../../mib/model/oid';
import type { SavedRowsById } from '../../mib/writes/saved-rows';

const VERSION = 1;

export interface State {
  /** The ID is in hexadecimal. */
  readonly engine?: { readonly id: string; readonly boots: number };
  readonly rows: SavedRowsById;
}

const value = z.union([
  z.int(),
  z
    .strictObject({ hex: z.string().regex(/^([\da-f]{2})*$/) })
    .transform(({ hex }) => Buffer.from(hex, 'hex')),
  z
    .strictObject({ oid: z.string() })
    .transform(({ oid }) => (oid === '' ? [] : parseOid(oid)))
    .pipe(z.array(z.number())),
]);

const schema = z.strictObject({
  version: z.literal(VERSION),
  engine: z
    .strictObject({
      id: z.string().regex(/^([\da-f]{2}){5,32}$/),
      boots: z
        .int()
        .min(1)
        .max(2 ** 31 - 3),
    })
    .optional(),
  rows: z.record(z.string(), z.record(z.string(), value)),
});

/** Throws an error that says what is wrong, and never quotes the file, which may hold a community. */
export function parseState(text: string): State {
  let data: { version?: unknown } | null;
  try {
    data = JSON.parse(text) as typeof data;
  } catch {
    throw new Error('it is damaged (not JSON)');
  }
  if (typeof data?.version === 'number' && data.version > VERSION) {
    throw new Error(`a newer release wrote it (format ${data.version}; this one reads ${VERSION})`);
  }
  const result = schema.safeParse(data);
  if (!result.success)
    throw new Error(`it is damaged (at ${result.error.issues[0].path.join('.') || 'the top'})`);
  return { engine: result.data.engine, rows: new Map(Object.entries(result.data.rows)) };
}

/** One row to a line. */
export function formatState({ engine, rows }: State): string {
  const lines = Array.from(rows, ([id, row]) => {
    const values = Object.entries(row).map(([name, wire]) => {
      if (typeof wire !== 'object') return [name, Number(wire)];
      return [
        name,
        Buffer.isBuffer(wire) ? { hex: wire.toString('hex') } : { oid: (wire satisfies Oid).join('.') },
      ];
    });
    return `\n${JSON.stringify(id)}:${JSON.stringify(Object.fromEntries(values))}`;
  });
  return `${JSON.stringify({ version: VERSION, engine }).slice(0, -1)},"rows":{${lines.join(',')}\n}}\n`;
}
