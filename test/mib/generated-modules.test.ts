import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { RMON_MIB } from '../../src/mib/declare';
import { Mib } from '../../src/mib/mib';
import { definitions } from '../../src/mib/modules';
import { probeConfigGroup } from '../../src/mib/modules/probe-config';
import { PROJECT_ROOT } from '../support/exporter';
import { MibManager } from '../support/mib';
import { testWithPeers } from '../support/peers';
import { output, run } from '../support/processes';
import { WITH_NAMES } from '../support/snmp';
import { bareContext } from './example';

const MIBS = join(PROJECT_ROOT, 'mibs');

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

test('a capability is claimed only when its table is registered', () => {
  const mib = new Mib(bareContext());
  const context = { ...mib.context, definitions: mib.definitions };
  mib.register(probeConfigGroup, context);
  expect(new MibManager(mib).get('probeCapabilities.0')).toEqual([]);
  mib.register(
    ['alarmTable', 'nlHostTable'].map((name) => RMON_MIB.notification(name, '0.9', 'A stand-in.', [])),
  );
  expect(mib.varbind('probeCapabilities', [0]).value).toEqual(Buffer.from([0x10, 0x00, 0x04, 0x00]));
});
