import { z } from 'zod';
import { loadConfig } from '../../src/config/load';
import { duration } from '../../src/config/values';
import { UserError } from '../../src/util/errors';
import { tempFile, tempFolder } from '../support/processes';

const community = z.strictObject({ name: z.string(), access: z.enum(['read', 'write']).default('read') });
const schema = z.strictObject({
  state_dir: z.string().optional(),
  snmp: z
    .strictObject({
      timeout: duration('1s', '1m').prefault('5s'),
      communities: z.array(community).default([]),
    })
    .prefault({}),
  ports: z.array(z.union([z.int().max(65_535), z.strictObject({ number: z.int() })])).optional(),
});
const SAMPLE = 'state_dir: /var/lib/größe\nsnmp:\n  timeout: 2s\n  communities:\n    - name: monitor\n';

const load = (content: string | Buffer) => loadConfig(schema, tempFile('probe.yml', content));
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

async function faultOf(content: string | Buffer) {
  const error = await load(content).catch((error) => error);
  expect(error).toBeInstanceOf(UserError);
  return error.message.replace(/^\S*probe\.yml/, 'probe.yml');
}

test.each([
  ['UTF-8', SAMPLE],
  ['UTF-8 with a BOM', `\ufeff${SAMPLE}`],
  ['CRLF', SAMPLE.replaceAll('\n', '\r\n')],
  ['CR', SAMPLE.replaceAll('\n', '\r')],
  ['UTF-16LE with a BOM', utf16(`\ufeff${SAMPLE}`)],
  ['UTF-16LE', utf16(SAMPLE)],
  ['UTF-16BE with a BOM', utf16(`\ufeff${SAMPLE}`).swap16()],
  ['UTF-16BE', utf16(SAMPLE).swap16()],
])('a file saved as %s reads the same', async (_, content) => {
  const { config, errorAt } = await load(content);
  expect(config).toEqual({
    state_dir: '/var/lib/größe',
    snmp: { timeout: 2_000_000, communities: [{ name: 'monitor', access: 'read' }] },
  });
  expect(errorAt(['snmp', 'communities', 0, 'name'], 'is taken').message).toMatch(
    /probe\.yml:5: snmp\.communities\[0\]\.name: is taken$/,
  );
});

test.each(['', '# nothing\n', '---\n', 'snmp:\n', 'snmp:\n  communities:\nports:\n'])(
  '%j gives the defaults',
  async (text) => {
    expect((await load(text)).config).toEqual({ snmp: { timeout: 5_000_000, communities: [] } });
  },
);

test('anchors and merges are followed', async () => {
  const { config } = await load(
    'snmp:\n  communities:\n  - &a {name: a, access: write}\n  - {<<: *a, name: b}\n',
  );
  expect(config.snmp.communities[1]).toEqual({ name: 'b', access: 'write' });
});

test.each([
  ['snmp:\n  timeuot: 2s\n', '2: snmp.timeuot: unknown key; did you mean timeout?'],
  ['stateDir: /x\n', '1: stateDir: unknown key; did you mean state_dir?'],
  ['\nsnpm:\n', '2: snpm: unknown key; did you mean snmp?'],
  ['colour: red\n', '1: colour: unknown key; expected one of state_dir, snmp, ports'],
  ['snmp:\n  communities:\n    - nmae: a\n', '3: snmp.communities[0].nmae: unknown key; did you mean name?'],
  ['snmp:\n  communities:\n    - access: read\n', '3: snmp.communities[0].name: is required'],
  ['snmp:\n  timeout: 30\n', '2: snmp.timeout: expected a duration with a unit'],
  ['state_dir:\n', '1: state_dir: has no value; expected text'],
  ['ports:\n  - 80\n  - 70000\n', '3: ports[1]: expected at most 65535'],
  ['ports:\n  - numbr: 80\n', '2: ports[0].numbr: unknown key; did you mean number?'],
  ['ports: [http]\n', '1: ports[0]: expected a number, or expected keys with values'],
  ['ports:\n  - number: "80"\n', '2: ports[0].number: expected a number, without quotes'],
  ['snmp:\n\u00a0\u00a0timeout: 2s\n', '2: a no-break space'],
  ['state_dir:\u00a0/x\nsnmp: {}\n', '1: invalid YAML: a no-break space'],
  ['- snmp\n', '1: expected keys with values'],
  ['snmp: {}\nports: []\nsnmp: {}\n', '3: snmp is already set on line 1'],
  ['snmp:\n\ttimeout: 2s\n', '2: invalid YAML: indent with spaces, not tabs'],
  ['snmp: {}\n---\nports: []\n', '2: invalid YAML: a second document'],
  ['"\\e[2J": 1\n', '1: \\u001b[2J: unknown key'],
  [Buffer.from('snmp:\nstate_dir: größe\n', 'latin1'), '2: not valid UTF-8; save the file as UTF-8'],
  ['snmp:\n\0\0\0', '2: holds a control character'],
])('%j is refused at its line', async (content, expected) => {
  expect(await faultOf(content)).toContain(`probe.yml:${expected}`);
});

test.each([
  'name: *s3cret',
  'name: !s3cret',
  'name: @s3cret',
  'name: |s3cret',
  'name: "s3cret',
  'name: "\\s3cret"',
  'name: [s3cret]',
  'name: {{s3cret}}',
  '{name:s3cret}',
  '{name: x,s3cret}',
  '{name: x, access: s3cret}',
  's3cret',
])('the mistake in %j is reported without the secret', async (entry) => {
  const fault = await faultOf(`snmp:\n  communities:\n    - ${entry}`);
  expect(fault).toMatch(/^probe\.yml:3: /);
  expect(fault).not.toContain('3cret');
});

test('files built to exhaust the parser are refused', async () => {
  const levels = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
  expect(await faultOf(['a0: &a0 [x]', ...levels].join('\n'))).toContain(
    'aliases expand more than 1000 times',
  );
  expect(await faultOf(`ports: ${'['.repeat(5000)}${']'.repeat(5000)}`)).toContain('nested too deeply');
  expect(await faultOf('#'.repeat(1_048_577))).toContain('larger than the limit of 1 MiB');
});

test('a path that cannot be read says why', async () => {
  const folder = tempFolder();
  await expect(loadConfig(schema, folder)).rejects.toThrow('it is a directory');
  await expect(loadConfig(schema, `${folder}/absent.yml`)).rejects.toThrow('absent.yml: no such file');
});
