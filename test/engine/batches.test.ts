import { createCollector } from '../../src/metrics/families';
import { renderText } from '../../src/metrics/formats/text';
import { PairStage, Stage } from '../../src/tables/delay/pair-stage';
import { demoPackets, duplicate, feed, fragment, ms, Scenario, seconds } from '../../src/traffic';
import { measure } from '../support/measure';
import { Scrape } from '../support/scrape';

test('frames in batches give the metrics that they give one by one', async () => {
  const s = new Scenario().at(seconds(40));
  for (let index = 0; index < 50; index++) s.udp({ port: 9 }).send(Buffer.alloc(900)).after(ms(300));
  const packets = [...demoPackets(0, seconds(40)), ...duplicate(fragment(s, 400))];
  const [batched, single] = [measure(packets), measure([], { finish: false })];
  feed(packets, { frame: (frame) => single.source.frame(frame) });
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

test('settling in slices leaves little for the read that follows', async () => {
  const { engine, source } = measure(manyPairs(5000), { finish: false });
  feed(manyPairs(5000), source);
  expect(source.table(PairStage).pairs.size).toBeGreaterThan(Stage.FewPairs);
  await engine.settleInSlices();
  expect(source.table(PairStage).pairs.size).toBeLessThanOrEqual(Stage.FewPairs);
  expect(source.workOff()).toBe(false);
});

test('work that is done early, between any two frames, counts each transaction and octet once', async () => {
  const pairs = 2 * Stage.Pairs;
  const packets = manyPairs(pairs);
  const { engine, source } = measure([], { finish: false });
  for (let start = 0; start < packets.length; start += 2999) {
    feed(packets.slice(start, start + 2999), source);
    for (let step = 0; step < start % 41; step++) source.workOff();
  }
  const scrape = new Scrape((await renderText(await createCollector(engine).pacedSnapshot())).toString());
  expect(scrape.sum('rmon_apm_transactions_total')).toBe(pairs);
  expect(scrape.sum('rmon_server_transactions_total')).toBe(pairs);
  expect(scrape.sum('rmon_host_sent_bytes_total')).toBe(scrape.sum('rmon_link_bytes_total'));
});
