import { type Packet, ms, Scenario, seconds, snap, zeros } from '../../src/synthetic';
import { splitEthernet } from '../../src/synthetic/layers';
import { resultsOf } from '../support/measure';

const outcomesOf = (...args: Parameters<typeof resultsOf>) =>
  resultsOf(...args).map(({ outcome }) => outcome);

describe.each([
  { client: '10.0.0.1', server: '10.0.0.2' },
  { client: '2001:db8::1', server: '2001:db8::2' },
])('an ICMP error to $client', (ends) => {
  function rejected(story: (scenario: Scenario) => unknown, which = 0) {
    const scenario = new Scenario();
    story(scenario);
    scenario.icmp({ ...ends, at: ms(50) }).unreachable(scenario.packets()[which]);
    return scenario;
  }

  test('refuses a SYN at once, and once however often it is sent', () => {
    const scenario = rejected((s) => s.tcp({ ...ends, handshake: false }).unanswered(5));
    expect(outcomesOf(scenario, { until: seconds(200) })).toEqual(['refused']);
  });

  test('refuses the queries of its own flow, and no other', () => {
    const scenario = rejected((s) => {
      s.udp(ends).query('a.example', { id: 1 }).query('a.example', { id: 2, type: 'AAAA' });
      s.udp(ends).query('b.example', { id: 1 });
    });
    expect(outcomesOf(scenario)).toEqual(['refused', 'refused', 'unfinished']);
  });

  test('refuses a ping', () => {
    expect(outcomesOf(rejected((s) => s.icmp(ends).echo()))).toEqual(['refused']);
  });

  test('needs no more than eight bytes of the transport header', () => {
    const scenario = rejected((s) => s.tcp({ ...ends, handshake: false }).syn());
    const ipHeader = ends.client.includes(':') ? 40 : 20;
    expect(outcomesOf(snap(scenario, 14 + 2 * ipHeader + 16))).toEqual(['refused']);
  });

  test('changes nothing on an open connection, nor for an answer that came too late', () => {
    const open = rejected((s) => s.tcp(ends).request().after(ms(100)).respond());
    const late = rejected(
      (s) => s.udp(ends).query('a.example').after(ms(1)).answer().query('b.example', { id: 9 }),
      1,
    );
    expect([outcomesOf(open), outcomesOf(late)]).toEqual([['success'], ['success', 'unfinished']]);
  });
});

test('a request for smaller packets refuses nothing', () => {
  const ends = { client: '10.0.0.1', server: '10.0.0.2' };
  const scenario = new Scenario();
  scenario.udp(ends).query('a.example');
  const [query]: Packet[] = scenario.packets();
  scenario.icmp({ ...ends, at: ms(1) }).message('server', 3, 4, zeros(4), splitEthernet(query.bytes).payload);
  expect(outcomesOf(scenario)).toEqual(['unfinished']);
});

describe('a SYN that is reset', () => {
  const attempts = (scenario: Scenario) =>
    scenario.tcp({ handshake: false, clientPort: 50_000 }).refused().after(ms(500)).refused();

  test('and sent again is one connection, but another sequence number is another', () => {
    const scenario = new Scenario();
    attempts(scenario).after(seconds(3)).refused().after(seconds(6)).refused();
    expect(outcomesOf(scenario)).toEqual(['refused']);
    const again = new Scenario();
    const ends = { client: '10.0.0.1', server: '10.0.0.2', clientPort: 50_000, handshake: false };
    for (const initialSequence of [1, 2])
      again.tcp({ ...ends, initialSequence, at: seconds(initialSequence) }).refused();
    expect(outcomesOf(again)).toEqual(['refused', 'refused']);
  });

  test('and then accepted carries its requests', () => {
    const scenario = new Scenario();
    attempts(scenario).after(ms(500)).handshake().request().after(ms(5)).respond();
    expect(outcomesOf(scenario)).toEqual(['refused', 'success']);
  });
});
