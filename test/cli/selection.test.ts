import { CaptureStatus } from '../../src/capture/capture-source';
import type { AnalyzeFlags } from '../../src/cli/flags';
import { selectionOf } from '../../src/cli/selection';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import { LinkCounter } from '../../src/records/link-counts';
import { OUTCOME_NAMES } from '../../src/records/outcome';
import {
  encapsulate,
  ENCAPSULATION_NAMES,
  feed,
  fragment,
  ms,
  type Packets,
  Scenario,
  seconds,
  START_SECONDS,
} from '../../src/synthetic';
import { testWithPeers } from '../support/peers';
import { tshark } from '../support/tshark';

const config = configSchema.parse({ flows: { max_flows: 1024 }, subnets: { branch: '10.2.0.0/16' } });
const select = (flags: Partial<AnalyzeFlags>) => selectionOf({ format: 'table', ...flags }, config);

function measured(packets: Packets, flags: Partial<AnalyzeFlags>) {
  const identity = { name: 'test.pcap', kind: 'file', status: new CaptureStatus() } as const;
  const [source] = new Engine({ ...config, selection: select(flags) }, [identity], { tables: [] }).sources;
  const results: { client: string; outcome: string; frame: number }[] = [];
  source.listeners.add({
    needsAllDetails: true,
    ended: ({ session, outcome, locator }) =>
      void results.push({
        client: session.client.toString(),
        outcome: OUTCOME_NAMES[outcome],
        frame: locator.frame,
      }),
  });
  feed(packets, source.meter);
  source.finish();
  return { results, frames: Number(source.link.total(LinkCounter.Frames)) };
}

/** A second apart, from time 0. */
function lookups(name = 'example.com') {
  const scenario = new Scenario();
  const ends = [{ client: '10.1.0.1' }, { client: '10.2.0.1', port: 5300 }, { client: '2001:db8::7' }];
  ends.forEach((each, second) => scenario.at(seconds(second)).udp(each).query(name).after(ms(5)).answer());
  return scenario;
}

test.each([
  [{ host: ['10.2.0.1'] }, [3]],
  [{ host: ['branch', '2001:db8::/64'] }, [3, 5]],
  [{ host: ['10.1.0.0/255.255.0.0, 10.2.0.1'] }, [1, 3]],
  [{ port: ['53'] }, [1, 5]],
  [{ port: ['5000-6000'] }, [3]],
  [{ host: ['10.0.1.1'], port: ['53'] }, [1]],
  [{ from: '1s' }, [3, 5]],
  [{ from: '0.5', to: '+2s' }, [3]],
  [{ from: '2025-01-01T01:00:01+01:00', port: ['53'] }, [5]],
  [{ to: `${START_SECONDS + 1}` }, [1]],
])('%j keeps the transactions at frames %j of the file', (flags, frames) => {
  const { results, frames: count } = measured(lookups(), flags);
  expect(results.map(({ frame }) => frame)).toEqual(frames);
  expect(count).toBe(2 * frames.length);
});

test.each(ENCAPSULATION_NAMES)('in %s the inner header counts', (kind) => {
  expect(measured(encapsulate(lookups(), kind), { host: ['10.2.0.1'], port: ['5300'] })).toEqual({
    results: [{ client: '10.2.0.1', outcome: 'success', frame: 3 }],
    frames: 2,
  });
});

describe.each([
  ['in order', (pieces: Buffer[]) => pieces],
  ['last first', (pieces: Buffer[]) => pieces.toReversed()],
])('fragments %s', (_, arrange) => {
  const long = lookups(`${'a'.repeat(60)}.${'b'.repeat(60)}.${'c'.repeat(60)}.example`);
  test.each([
    ['of datagrams', fragment(long, 64, arrange)],
    ['of a tunnel', fragment(encapsulate(long, 'vxlan'), 128, arrange)],
    ['inside a tunnel', encapsulate(fragment(long, 64, arrange), 'vxlan')],
  ])('%s stay together', (_, packets) => {
    expect(measured(packets, { port: ['53'] })).toEqual({
      results: measured(packets, {}).results.filter(({ client }) => client !== '10.2.0.1'),
      frames: packets.filter(({ time }) => time < seconds(1) || time >= seconds(2)).length,
    });
  });
});

test.each([
  ['udp', { port: ['53'] }],
  ['udp', { host: ['10.0.1.1'] }],
  ['tcp', { port: ['80'] }],
])("a router's ICMP error about %s goes with the packet that it quotes, for %j", (transport, flags) => {
  const scenario = new Scenario();
  if (transport === 'udp') scenario.udp().query();
  else scenario.tcp({ handshake: false }).syn();
  scenario.after(ms(2)).icmp({ server: '10.9.9.9' }).unreachable(scenario.packets()[0]);
  const all = measured(scenario, {});
  expect(all.frames).toBe(2);
  expect(measured(scenario, flags)).toEqual(all);
  expect(measured(scenario, { port: ['22'] }).frames).toBe(0);
});

test("a ping's identifier is no port", () => {
  const scenario = new Scenario();
  scenario.icmp({ clientPort: 53 }).echo().after(ms(1)).echoReply();
  expect(measured(scenario, { port: ['53'] }).frames).toBe(0);
});

test('--to leaves a request unfinished, while the frames of other hosts let it time out', () => {
  const scenario = new Scenario();
  scenario.udp().query().after(seconds(2)).answer();
  scenario.udp({ client: '10.1.0.1' }).query();
  scenario.at(seconds(100)).arp();
  expect(measured(scenario, { to: '1s' }).results.map(({ outcome }) => outcome)).toEqual([
    'unfinished',
    'unfinished',
  ]);
  expect(measured(scenario, { host: ['10.1.0.1'] }).results).toMatchObject([{ outcome: 'timeout' }]);
});

testWithPeers(['tshark'], 'the frames kept are those that tshark selects', () => {
  const scenario = lookups();
  for (const client of ['10.1.0.1', '10.2.0.1'])
    scenario.tcp({ client }).request().after(ms(9)).respond().close();
  const filter = 'ip.addr == 10.2.0.0/16 && (tcp.port == 80 || udp.port == 5300) && frame.time_relative >= 1';
  expect(measured(scenario, { host: ['branch'], port: ['80,5300'], from: '1s' }).frames).toBe(
    tshark(scenario, ['frame.number'], { filter }).length,
  );
});

test.each([
  ['2025-01-01T00:00:01.25Z', START_SECONDS + 1.25],
  ['2025-01-01 0:01 UTC', START_SECONDS + 60],
  ['2024-12-31 19:00:00 -0500', START_SECONDS],
  ['2025-01-01 05:30+05:30', START_SECONDS],
  ['2025-01-01', new Date(2025, 0, 1).getTime() / 1000],
])('%s is a calendar time', (from, expected) => {
  expect(select({ from })!.from).toEqual({ time: seconds(expected), isOffset: false });
});

test.each([
  [{ from: '14:30' }, '--from 14:30: expected a date and time'],
  [{ to: '2025-02-30' }, '--to 2025-02-30: expected'],
  [{ to: '01/02/2025' }, 'expected a date and time'],
  [{ from: '2min', to: '90s' }, '--to must be later than --from'],
  [{ host: ['db.example.com'] }, '--host db.example.com: expected an IP address'],
  [{ host: ['constructor'] }, 'expected an IP address'],
  [{ port: ['90-80'] }, '--port 90-80: expected a port'],
])('%j is refused', (flags, message) => {
  expect(() => select(flags)).toThrow(message);
});
