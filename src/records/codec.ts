// Makes a record's class, and the code that writes and reads its bytes, from one list of its fields.
import type { ByteReader, ByteWriter } from './bytes';

/** The DataView accessors of the numbers, and their sizes. */
const SIZES = { Uint8: 1, Uint16: 2, Int32: 4, Float64: 8 } as const;

/** A number, or a flag as a byte. */
export interface FixedField<Value> {
  readonly accessor: keyof typeof SIZES;
  readonly initial: Value;
}

/** Anything else. `Written` is what a meter has of the value, if that is of another type. */
export interface VariableField<Value, Written = Value> {
  /** Makes the value that a new record starts with. Without it, that is `initial`. */
  readonly create?: () => Value;
  readonly initial?: Value;
  readonly write: (out: ByteWriter, value: Written) => void;
  /** It may fill in `present`, the value that the record has now. */
  readonly read: (input: ByteReader, present: Value) => Value;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each field has a type of its own
export type Fields = Readonly<Record<string, FixedField<any> | VariableField<any, any>>>;

export type ValuesOf<List extends Fields> = {
  -readonly [Name in keyof List]: List[Name] extends FixedField<infer Value>
    ? Value
    : List[Name] extends { read: (input: ByteReader, present: never) => infer Value }
      ? Value
      : never;
};

export type WrittenOf<List extends Fields> = {
  readonly [Name in keyof List]: List[Name] extends { write: (out: ByteWriter, value: infer Written) => void }
    ? Written
    : ValuesOf<List>[Name];
};

export interface Codec<List extends Fields> {
  readonly write: (out: ByteWriter, from: WrittenOf<List>) => void;
  readonly read: <Into extends ValuesOf<List>>(input: ByteReader, into: Into) => Into;
}

/**
 * A loop over the fields would look each one up by its name and allocate every double, which takes several times
 * as long as code that spells them out. The text comes from the lists of fields alone, never from a packet.
 */
function compile<Made>(fields: Fields, source: string): Made {
  const types = Object.keys(fields).map((name) => `const ${name}Type = fields.${name};`);
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const make = new Function('fields', `${types.join('\n')} return ${source}`);
  return (make as (fields: Fields) => Made)(fields);
}

function initialOf(name: string, field: Fields[string]): string {
  if ('create' in field) return `${name}Type.create()`;
  // V8 throws compiled code away when a field first turns from a small integer into a double, which -0 is already.
  if ('accessor' in field && field.accessor === 'Float64' && field.initial === 0) return '-0';
  return JSON.stringify(field.initial) ?? 'undefined';
}

export function classOf<List extends Fields>(fields: List): new () => ValuesOf<List> {
  const lines = Object.entries(fields).map(([name, field]) => `this.${name} = ${initialOf(name, field)};`);
  return compile(fields, `class { constructor() { ${lines.join('\n')} } }`);
}

export function copierOf<List extends Fields>(
  fields: List,
): (into: ValuesOf<List>, from: ValuesOf<List>) => void {
  const lines = Object.keys(fields).map((name) => `into.${name} = from.${name};`);
  return compile(fields, `(into, from) => { ${lines.join('\n')} }`);
}

/** The fields of a fixed size come first, each at an offset that is known in advance. */
export function codecOf<List extends Fields>(fields: List): Codec<List> {
  const writes: string[] = [];
  const reads: string[] = [];
  let size = 0;
  for (const [name, field] of Object.entries(fields)) {
    if (!('accessor' in field)) continue;
    const isFlag = typeof field.initial === 'boolean';
    writes.push(`view.set${field.accessor}(at + ${size}, from.${name}${isFlag ? ' ? 1 : 0' : ''}, true);`);
    reads.push(`into.${name} = view.get${field.accessor}(at + ${size}, true)${isFlag ? ' === 1' : ''};`);
    size += SIZES[field.accessor];
  }
  for (const [name, field] of Object.entries(fields)) {
    if ('accessor' in field) continue;
    writes.push(`${name}Type.write(bytes, from.${name});`);
    reads.push(`into.${name} = ${name}Type.read(bytes, into.${name});`);
  }
  const start = `const view = bytes.view, at = bytes.at; bytes.at += ${size};`;
  return compile(
    fields,
    `{ write(bytes, from) { ${start} ${writes.join('\n')} },
       read(bytes, into) { ${start} ${reads.join('\n')} return into; } }`,
  );
}
