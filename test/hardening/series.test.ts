import { createCollector } from '../../src/metrics/families';
import { renderText } from '../../src/metrics/formats/text';
import { PROTOCOLS } from '../../src/protocols';
import { SERVICES } from '../../src/records/services';
import { ms, Random, Scenario, seconds } from '../../src/synthetic';
import { times } from '../fuzz/runs';
import { damagedConversations, STREAMS } from '../fuzz/traffic';
import { HANDSHAKE } from '../protocols/scripts/tls';
import { measure } from '../support/measure';
import { Scrape } from '../support/scrape';

const METHODS = 'GET HEAD POST PUT DELETE OPTIONS PATCH TRACE'.split(' ');

/** Every service and IP protocol, among many hosts, subnets and VLANs. */
function everyKindOfKey() {
  const s = new Scenario();
  let count = 0;
  const ends = () => {
    const net = `${++count >> 8}.${count & 255}`;
    return { client: `10.${net}.1`, server: `11.${net}.1`, vlan: 1 + (count % 4000), at: ms(count) };
  };
  // The parsed protocols come first, as they have more series than the services that would take their places.
  for (const { port, steps } of STREAMS.flat()) {
    for (const script of [steps, HANDSHAKE]) {
      const connection = s.tcp({ ...ends(), port, mss: 9000 });
      for (const { wait, from, data } of script) connection.after(ms(wait)).write(from, data);
    }
  }
  for (const { tcp = [], udp = [] } of [...SERVICES, ...PROTOCOLS]) {
    for (const port of tcp) {
      s.tcp({ ...ends(), port })
        .send([1, 2, 3])
        .retransmit()
        .after(ms(5))
        .reply([4, 5, 6])
        .zeroWindow('client')
        .reset();
      s.tcp({ ...ends(), port, handshake: false }).refused();
      s.tcp({ ...ends(), port, handshake: false }).unanswered();
    }
    for (const port of udp) s.udp({ ...ends(), port }).send([1, 2, 3]);
  }
  for (const method of METHODS)
    times(4, (kind) =>
      s
        .tcp(ends())
        .request(`${method} /`)
        .after(ms(5))
        .respond(200 + 100 * kind),
    );
  for (const type of ['A', 'NS', 'CNAME', 'SOA', 'PTR', 'MX', 'TXT', 'AAAA', 'SRV', 'HTTPS'] as const)
    times(11, (rcode) => s.udp(ends()).query('a.example', { type }).after(ms(5)).answer({ rcode }));
  times(256, (protocol) => s.ip(protocol, Buffer.alloc(40), ends()).frame({ type: 0x8800 + protocol }));
  return s.packets();
}

test('with every default budget full, a source stays within 10,000 series', async () => {
  const later = damagedConversations(new Random(1), 1000).map((packet) => ({
    ...packet,
    time: packet.time + seconds(10),
  }));
  const { engine, source } = measure([...everyKindOfKey(), ...later]);
  const budgets = source.usage().filter(({ name }) => name.endsWith('_series'));
  const { samples } = new Scrape(renderText(createCollector(engine).snapshot()).toString());
  // Without configured applications there are too few protocols to fill theirs. Each takes two series.
  const unfilled = budgets.filter(({ size, capacity }) => size < capacity);
  expect(unfilled.map(({ name }) => name)).toEqual(['protocol_series']);
  // Any of the addresses that have series may have a name.
  const { traffic, delay_series: delays } = engine.config;
  const names = traffic.budgets.hosts + 2 * traffic.budgets.conversations + delays.servers.max;
  const others = samples.filter(({ name }) => name !== 'rmon_host_info').length;
  expect(others + names + 2 * (unfilled[0].capacity - unfilled[0].size)).toBeLessThanOrEqual(10_000);
});
