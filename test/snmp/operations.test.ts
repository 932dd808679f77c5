import { networkInterfaces } from 'node:os';
import { Integer32, SlotOrder } from '../../src/mib/declare';
import { EXAMPLE_MIB } from '../mib/example';
import { describeWithPeers } from '../support/peers';
import { SNMP_TOOLS, SnmpTools, v1, v2c, v3 } from '../support/snmp';
import { AGENT, EXAMPLE, recordingRelay, startService, SYSTEM } from './service';

const METER = `${EXAMPLE}.1.1`;
const WIDE_COUNTER = `${EXAMPLE}.2.1.2`;
const NOC = v3('noc', 'auth-secret', 'privacy-secret');
const hasIPv6 = Object.values(networkInterfaces()).some((addresses) =>
  addresses?.some(({ address }) => address === '::1'),
);

const lines = ({ stdout }: { stdout: string }) => stdout.trim().split('\n');
const names = (outcome: { stdout: string }) => lines(outcome).map((line) => line.split(' ')[0]);

describeWithPeers(SNMP_TOOLS, 'the agent, asked by Net-SNMP', () => {
  test('shows the same objects in every version, but no Counter64 in v1', async () => {
    const { tools, meters } = await startService();
    [...meters][0].frames = 2n ** 64n - 1n;
    const walk = async (tool: string, credentials: string[]) =>
      lines(await tools(credentials).run(tool, '-On', EXAMPLE));
    const all = await walk('snmpwalk', v2c('monitor'));
    expect(all).toEqual(
      expect.arrayContaining([
        `${METER}.2.1 = OID: .1.3.6.1.2.1.2.2.1.1.1`,
        `${METER}.5.1 = Counter32: 4294967295`,
        `${METER}.6.1 = STRING: "monitor"`,
        `${WIDE_COUNTER}.1 = Counter64: 18446744073709551615`,
      ]),
    );
    expect(await walk('snmpbulkwalk', v2c('monitor'))).toEqual(all);
    expect(await walk('snmpbulkwalk', NOC)).toEqual(all);
    expect(await walk('snmpwalk', v1('monitor'))).toEqual(all.filter((line) => !line.includes('Counter64')));
    expect((await tools(v1('monitor')).run('snmpget', `${WIDE_COUNTER}.1`)).stderr).toContain('noSuchName');
  });

  test('tells a missing object from a missing instance and from the end', async () => {
    const { tools } = await startService();
    const missing = lines(
      await tools().run('snmpget', `${EXAMPLE}.9.0`, `${METER}.5.9`, `${EXAMPLE}.3.1.1.1`),
    );
    expect(missing.map((line) => /No Such (\w+)/.exec(line)?.[1])).toEqual(['Object', 'Instance', 'Object']);
    expect((await tools().run('snmpgetnext', '.2.999')).stdout).toContain('No more variables');
    const { stderr } = await tools(v1('monitor')).run(
      'snmpget',
      '-Cf',
      '-On',
      `${SYSTEM}.7.0`,
      `${METER}.5.9`,
    );
    expect(stderr).toContain(`Failed object: ${METER}.5.9`);
  });

  test('repeats each column of a GetBulk, and a column that has ended beside the rest', async () => {
    const { tools } = await startService();
    const outcome = await tools().run(
      'snmpbulkget',
      '-On',
      '-Cn1',
      '-Cr3',
      `${SYSTEM}.7`,
      `${METER}.3`,
      '.2.9',
    );
    expect(names(outcome)).toEqual([
      `${SYSTEM}.7.0`,
      `${METER}.3.1`,
      '.2.9',
      `${METER}.4.1`,
      '.2.9',
      `${METER}.5.1`,
      '.2.9',
    ]);
    expect(names(await tools().run('snmpbulkget', '-On', '-Cr50', '.2.9'))).toEqual(['.2.9']);
    expect(names(await tools().run('snmpbulkget', '-On', '-Cn1', '-Cr0', SYSTEM, METER))).toEqual([
      `${SYSTEM}.1.0`,
    ]);
  });

  test.each([[v2c('monitor')], [NOC]])(
    'fits a GetBulk into the message size, and says tooBig to a Get',
    async (credentials) => {
      const { service } = await startService({ ...AGENT, max_message_bytes: 484 });
      const relay = await recordingRelay(service.agent.addresses[0]);
      const tools = new SnmpTools(relay.address, credentials);
      expect((await tools.run('snmpbulkget', '-Cr1000', '.1')).code).toBe(0);
      expect(relay.responses.at(-1)!.length).toBeGreaterThan(440);
      expect(relay.responses.at(-1)!.length).toBeLessThanOrEqual(484);
      expect((await tools.run('snmpget', ...Array(12).fill(`${SYSTEM}.1.0`))).stderr).toContain('tooBig');
    },
  );

  test.each([[v1('admin')], [v2c('admin')], [NOC]])('creates a row', async (credentials) => {
    const { tools, meters } = await startService();
    expect(
      await tools(credentials).set(`${METER}.2.300`, 'o', '.1.3.6.1.2.1.2.2.1.1.2', `${METER}.8.300`, 'i', 4),
    ).toBe('noError');
    expect([...meters][1]).toMatchObject({ index: 300, settings: { source: 2 } });
  });

  test.each([
    [[`${METER}.5.1`, 'i', 1], 'notWritable', 'noSuchName'],
    [[`${EXAMPLE}.4.0`, 'u', 1], 'wrongType', 'badValue'],
    [[`${EXAMPLE}.4.0`, 'i', -1], 'wrongValue', 'badValue'],
    [[`${EXAMPLE}.4.7`, 'i', 1], 'noCreation', 'noSuchName'],
    [[`${METER}.8.1`, 'i', 6], 'inconsistentValue', 'badValue'],
  ])('refuses all of a set that holds %j', async (triple, status, v1Status) => {
    const { tools, mib } = await startService();
    const contact = [`${SYSTEM}.4.0`, 's', 'noc'];
    expect(await tools().set(...contact, ...triple)).toBe(status);
    const { stderr } = await tools(v1('admin')).run('snmpset', '-On', ...[...contact, ...triple].map(String));
    expect(stderr).toMatch(new RegExp(`${v1Status}[^]*Failed object: ${triple[0]}`));
    expect(String(mib.varbind('sysContact', [0]).value)).toBe('');
  });

  test('answers genErr for a getter that fails, and carries on', async () => {
    const { tools, mib, log } = await startService();
    mib.register([EXAMPLE_MIB.scalar('broken', '8', Integer32, 'Fails.', () => JSON.parse('{'))]);
    expect((await tools().run('snmpget', '-Cf', `${EXAMPLE}.8.0`)).stderr).toContain('genError');
    expect(log.at(-1)).toContain('get of broken.0 ended in genErr');
    expect(await tools().get(`${SYSTEM}.7.0`)).toBe('72');
  });

  test('walks a table in order while it changes at every turn of the event loop', async () => {
    const { tools, mib } = await startService();
    const size = 20_000;
    const table = {
      version: 0,
      keys: Array.from({ length: size }, (_, slot) => ((slot * 7919) % size) * 2 + 2),
    };
    const order = new SlotOrder<typeof table>({
      version: () => table.version,
      slotCount: () => size,
      key: (_, slot) => [table.keys[slot]],
    });
    mib.register([
      EXAMPLE_MIB.table('bigTable', '9', {
        description: 'Big.',
        index: ['meterIndex'],
        rows: () => order.rows(table),
      }).column(1, 'bigSlot', Integer32, 'The slot.', ({ slot }) => slot),
    ]);
    const churn = setInterval(() => (table.keys[table.version++ % 100] ^= 1), 0);
    const walked = await tools()
      .values('snmpbulkwalk', '-Cr200', `${EXAMPLE}.9`)
      .finally(() => clearInterval(churn));
    expect(Object.values(walked).filter((slot) => Number(slot) >= 100)).toHaveLength(size - 100);
  });

  test('listens on each address, and moves at a reload only if it can', async () => {
    const listen = ['127.0.0.1:0', ...(hasIPv6 ? ['[::1]:0'] : [])];
    const { tools, configure, service } = await startService({ ...AGENT, listen });
    const before = service.agent.addresses;
    const other = await startService();
    await expect(
      configure({ ...AGENT, listen: [...listen, ...other.service.agent.addresses] }),
    ).rejects.toThrow('already in use');
    await configure({ listen, communities: [{ name: 'renamed' }], system: { location: 'rack 4' } });
    expect(service.agent.addresses).toEqual(before);
    for (const at of listen.keys())
      expect(await tools(v2c('renamed'), at).get(`${SYSTEM}.6.0`)).toBe('"rack 4"');
    await configure({});
    expect(service.agent.addresses).toEqual([]);
  });
});
