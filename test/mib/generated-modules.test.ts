import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Integer32 } from '../../src/mib/declare';
import { smiModules } from '../../src/mib/documents/smi-modules';
import { Mib } from '../../src/mib/mib';
import { MibModule } from '../../src/mib/model/module';
import { definitions } from '../../src/mib/modules';
import { PROJECT_ROOT } from '../support/exporter';
import { testWithPeers } from '../support/peers';
import { output, run } from '../support/processes';
import { WITH_NAMES } from '../support/snmp';
import { bareContext } from './example';

const MIBS = join(PROJECT_ROOT, 'mibs');

test('a module without branches is refused, not left out of mibs/', () => {
  const scalar = new MibModule('NEW-MIB', '1.3.6.1.3.1').scalar(
    'newCount',
    '1',
    Integer32,
    'A number.',
    () => 1,
  );
  expect(() => smiModules([scalar])).toThrow('NEW-MIB has no branches');
});

testWithPeers(['smilint'], 'smilint finds no error in the modules', async () => {
  const files = readdirSync(MIBS).map((name) => join(MIBS, name));
  const { stdout, stderr } = await run('smilint', ['-c', '/dev/null', '-l3', '-s', ...files], {
    env: { SMIPATH: MIBS },
  });
  expect(stdout + stderr).toBe('');
});

testWithPeers(
  ['snmptranslate'],
  'Net-SNMP finds each object in the modules at its declared OID',
  async () => {
    const tree = await output('snmptranslate', [...WITH_NAMES, '-Tz']);
    const known = Object.fromEntries(
      Array.from(tree.matchAll(/"(\S+)"\s+"(\S+)"/g), ([, name, oid]) => [name, oid]),
    );
    const { objects } = new Mib(bareContext(), definitions);
    expect(known).toMatchObject(Object.fromEntries(objects.map(({ name, oid }) => [name, oid.join('.')])));
  },
);
