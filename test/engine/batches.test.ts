import { createCollector } from '../../src/metrics/families';
import { renderText } from '../../src/metrics/formats/text';
import {
  demoPackets,
  duplicate,
  feed,
  fragment,
  ms,
  Scenario,
  seconds,
  tlsClientHello,
  tlsServerFlight,
} from '../../src/synthetic';
import { feedSource } from '../support/feed';
import { measure } from '../support/measure';
import { Scrape } from '../support/scrape';

test('frames in batches give the metrics that they give one by one', async () => {
  const s = new Scenario().at(seconds(40));
  for (let index = 0; index < 50; index++) s.udp({ port: 9 }).send(Buffer.alloc(900)).after(ms(300));
  const packets = [...demoPackets(0, seconds(40)), ...duplicate(fragment(s, 400))];
  const [batched, single] = [measure(packets), measure([], { finish: false })];
  feed(packets, { frame: (frame) => single.source.meter.frame(frame) });
  single.source.finish();
  const [ofBatches, ofSingles] = await Promise.all(
    [batched, single].map(({ engine }) => renderText(createCollector(engine).snapshot())),
  );
  expect(ofBatches.toString()).toBe(ofSingles.toString());
  expect(ofBatches.toString()).toContain(
    `rmon_link_frames_total{source="test.pcap",direction="in"} ${packets.length}\n`,
  );
});

function manyPairs(count: number) {
  const s = new Scenario();
  for (let at = 0; at < count; at++)
    s.udp({ client: `10.1.${at >> 8}.${at & 255}`, at: at * 100 })
      .query()
      .after(50)
      .answer();
  return [...s.packets()];
}

test('a flush between any two frames still counts each transaction and octet once', async () => {
  const pairs = 12_000;
  const packets = manyPairs(pairs);
  const { engine, source } = measure([], { finish: false });
  for (let start = 0; start < packets.length; start += 8999)
    feedSource(packets.slice(start, start + 8999), source);
  const scrape = new Scrape(renderText(createCollector(engine).snapshot()).toString());
  expect(scrape.sum('rmon_apm_transactions_total')).toBe(pairs);
  expect(scrape.sum('rmon_server_transactions_total')).toBe(pairs);
  expect(scrape.sum('rmon_host_sent_bytes_total')).toBe(scrape.sum('rmon_link_bytes_total'));
});

describe('a port that is reused while many flows wait to be flushed', () => {
  const waiting = 1000;
  const crowd = manyPairs(20_000);
  const start = crowd.at(-1)!.time - waiting * 100;
  const connection = (round: number) => {
    const s = new Scenario().at(start + round * ms(20));
    const tcp = s.tcp({ port: 7777, clientPort: 4000, initialSequence: round * 1e6 });
    if (round % 2) tcp.send(tlsClientHello('example.com')).reply(tlsServerFlight()).close();
    else tcp.request().respond().close();
    return s.packets();
  };
  const rounds = [0, 1, 2, 3].map(connection);
  const packets = [...crowd, ...rounds.flat()].sort((a, b) => a.time - b.time);

  test("counts each connection's frames once, under its own application", async () => {
    const scrape = new Scrape(renderText(createCollector(measure(packets).engine).snapshot()).toString());
    const frames = (application: string) => scrape.sum('rmon_protocol_frames_total', { application });
    expect(frames('http')).toBe(rounds[0].length + rounds[2].length);
    expect(frames('tls')).toBe(rounds[1].length + rounds[3].length);
    expect(frames('dns')).toBe(crowd.length);
    expect(scrape.sum('rmon_host_sent_bytes_total')).toBe(scrape.sum('rmon_link_bytes_total'));
  });
});
