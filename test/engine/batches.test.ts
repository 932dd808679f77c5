import { createCollector } from '../../src/metrics/families';
import { renderText } from '../../src/metrics/formats/text';
import { demoPackets, duplicate, feed, fragment, ms, Scenario, seconds } from '../../src/traffic';
import { measure } from '../support/measure';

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

test('settling in slices leaves nothing for the read that follows', async () => {
  const s = new Scenario();
  for (let index = 0; index < 100; index++) s.udp().query();
  const { engine, source } = measure([], { finish: false });
  feed(s, source);
  expect(source.flows.unsettled.size).toBe(100);
  await engine.settleInSlices();
  expect(source.flows.unsettled.size).toBe(0);
});
