import type { Definition, Notification, TableDefinition } from '../model/module';
import { compareOids } from '../model/oid';
import type { Convention, SyntaxFacts } from '../model/syntax';
import type { Column } from '../model/table';
import { WireType } from '../model/value';
import { NODES } from './nodes';
import { quoted, SMI, SmiWriter } from './smi-writer';

const REVISION = '"202612200000Z"';
const TC = 'SNMPv2-TC';

const macros = (...names: string[]): string[] => names.map((name) => `${name} MACRO ::= BEGIN END`);

/** Debian ships no IETF modules. Tools know the macros already, and need only their names. */
const BASE_CLAUSES: Readonly<Record<string, readonly string[]>> = {
  [SMI]: [
    ...macros('MODULE-IDENTITY', 'OBJECT-TYPE', 'NOTIFICATION-TYPE'),
    'Integer32 ::= INTEGER (-2147483648..2147483647)',
    'IpAddress ::= [APPLICATION 0] IMPLICIT OCTET STRING (SIZE (4))',
    ...Object.entries({ Counter32: 1, Gauge32: 2, Unsigned32: 2, TimeTicks: 3 }).map(
      ([name, tag]) => `${name} ::= [APPLICATION ${tag}] IMPLICIT INTEGER (0..4294967295)`,
    ),
    'Counter64 ::= [APPLICATION 6] IMPLICIT INTEGER (0..18446744073709551615)',
  ],
  [TC]: macros('TEXTUAL-CONVENTION'),
  'SNMPv2-CONF': macros('OBJECT-GROUP'),
};

/** Gives a name back, having imported it from the module that defines it. */
type Refer = (name: string) => string;

function clause(heading: string, lines: readonly (string | false | undefined)[]): string {
  return [heading, ...lines.filter(Boolean)].join('\n    ');
}

function writeBranches(writer: SmiWriter): void {
  NODES.filter(({ module }) => module === writer.module).forEach(({ name, oid }, at) => {
    const place = `::= ${writer.place(oid)}`;
    if (at > 0 || writer.module === SMI) return writer.clauses.push(`${name} OBJECT IDENTIFIER ${place}`);
    return writer.clauses.push(
      clause(`${name} ${writer.use('MODULE-IDENTITY', SMI)}`, [
        `LAST-UPDATED ${REVISION} ORGANIZATION "rmon-exporter" CONTACT-INFO "See the README of rmon-exporter."`,
        `DESCRIPTION "What rmon-exporter reports under the names and OIDs of ${writer.module}."`,
        `REVISION ${REVISION} DESCRIPTION "Generated from the probe's declarations."`,
        place,
      ]),
    );
  });
}

function writeConvention(writer: SmiWriter, { name, hint, description, facts }: Convention): void {
  writer.clauses.push(
    clause(`${name} ::= ${writer.use('TEXTUAL-CONVENTION', TC)}`, [
      hint && `DISPLAY-HINT "${hint}"`,
      `STATUS current DESCRIPTION ${quoted(description)}`,
      `SYNTAX ${writer.syntax({ ...facts, convention: undefined })}`,
    ]),
  );
}

function defaultOf({ setting, syntax }: Column): string | undefined {
  if (setting?.default === undefined) return undefined;
  const wire = syntax.codec.encode(setting.default);
  if (Buffer.isBuffer(wire)) return `'${wire.toString('hex')}'H`;
  if (typeof wire === 'object') return undefined;
  return Object.entries(syntax.facts.labels ?? {}).find(([, number]) => number === wire)?.[0] ?? String(wire);
}

/** SMIv2 wants limits on an index, which some of the older modules leave out. */
function boundedForIndex(facts: SyntaxFacts): SyntaxFacts {
  if (facts.ranges || facts.labels) return facts;
  if (facts.type === WireType.OctetString) return { ...facts, ranges: [[0, 255]] };
  return facts.type === WireType.Integer ? { ...facts, ranges: [[0, 2 ** 31 - 1]] } : facts;
}

function objectType(
  writer: SmiWriter,
  name: string,
  syntax: string,
  access: string,
  description: string,
  tail: (string | undefined)[],
): void {
  const lines = [
    `SYNTAX ${syntax} MAX-ACCESS ${access} STATUS current`,
    `DESCRIPTION ${quoted(description)}`,
  ];
  writer.clauses.push(
    clause(`${name} ${writer.use('OBJECT-TYPE', SMI)}`, [...lines, tail.filter(Boolean).join(' ')]),
  );
}

function writeColumn(writer: SmiWriter, table: TableDefinition, column: Column): void {
  const { name, access, description, oid } = column;
  const facts = table.facts.index.includes(name) ? boundedForIndex(column.syntax.facts) : column.syntax.facts;
  const syntax = writer.syntax(facts) + (facts.units ? ` UNITS ${quoted(facts.units)}` : '');
  const initial = defaultOf(column);
  const place = table.kind === 'scalar' ? writer.place(oid) : `{ ${table.entryName} ${oid.at(-1)} }`;
  objectType(writer, name, syntax, access, description, [initial && `DEFVAL { ${initial} }`, `::= ${place}`]);
}

function writeTable(writer: SmiWriter, table: TableDefinition, refer: Refer): void {
  const { name, entryName, facts } = table;
  const columns = table.columns.toSorted((a, b) => compareOids(a.oid, b.oid));
  if (table.kind === 'table') {
    const sequence = entryName[0].toUpperCase() + entryName.slice(1);
    const index = facts.augments
      ? `AUGMENTS { ${refer(facts.augments)} }`
      : `INDEX { ${facts.index.map((part) => part.replace(/\S+$/, refer)).join(', ')} }`;
    objectType(writer, name, `SEQUENCE OF ${sequence}`, 'not-accessible', facts.description, [
      `::= ${writer.place(table.oid)}`,
    ]);
    objectType(writer, entryName, sequence, 'not-accessible', `A row of ${name}.`, [
      index,
      `::= { ${name} 1 }`,
    ]);
    const members = columns.map((column) => `    ${column.name} ${writer.typeName(column.syntax.facts)}`);
    writer.clauses.push(`${sequence} ::= SEQUENCE {\n${members.join(',\n')}\n}`);
  }
  for (const column of columns) writeColumn(writer, table, column);
}

function writeNotification(
  writer: SmiWriter,
  { name, objects, description, oid }: Notification,
  refer: Refer,
): void {
  writer.clauses.push(
    clause(`${name} ${writer.use('NOTIFICATION-TYPE', SMI)}`, [
      objects.length > 0 && `OBJECTS { ${objects.map(refer).join(', ')} }`,
      `STATUS current DESCRIPTION ${quoted(description)}`,
      `::= ${writer.place(oid)}`,
    ]),
  );
}

/** The text of each SMIv2 module, by its name. */
export function smiModules(definitions: readonly Definition[]): Map<string, string> {
  const tables = definitions.filter((definition) => definition.kind !== 'notification');
  const owners = new Map(
    tables.flatMap((table) =>
      [table.entryName, ...table.columns.map(({ name }) => name)].map((name) => [name, table.module.name]),
    ),
  );
  const conventions = tables.flatMap(({ columns }) =>
    columns.flatMap(({ syntax }) => syntax.facts.convention ?? []),
  );
  const names = new Set([...Object.keys(BASE_CLAUSES), ...NODES.map(({ module }) => module)]);
  const stray = definitions.find(({ module }) => !names.has(module.name));
  if (stray) throw new Error(`${stray.module.name} has no branches; add them to nodes.ts`);
  const texts = new Map<string, string>();
  for (const module of names) {
    const writer = new SmiWriter(module);
    const refer: Refer = (name) => {
      const owner = owners.get(name);
      if (!owner) throw new Error(`${module} refers to ${name}, which is not declared`);
      return writer.use(name, owner);
    };
    writeBranches(writer);
    writer.clauses.push(...(BASE_CLAUSES[module] ?? []));
    const own = new Map(
      conventions.filter((each) => each.module === module).map((each) => [each.name, each]),
    );
    for (const name of [...own.keys()].sort()) writeConvention(writer, own.get(name)!);
    for (const definition of definitions
      .filter((each) => each.module.name === module)
      .sort((a, b) => compareOids(a.oid, b.oid))) {
      if (definition.kind === 'notification') writeNotification(writer, definition, refer);
      else writeTable(writer, definition, refer);
    }
    texts.set(module, writer.toString());
  }
  return texts;
}
