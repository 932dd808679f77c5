import { CaptureStatus } from '../../src/capture/capture-source';
import { readConfiguration } from '../../src/cli/configuration';
import { Probe } from '../../src/cli/probe';
import { DEMO_CYCLE, DEMO_TROUBLES } from '../../src/synthetic/demo/plot';
import { demoPackets } from '../../src/synthetic/demo/story';
import { Time } from '../../src/util/time';
import { feedSource } from '../support/feed';

test("the demo's alarm rises and clears once, with its broadcast storm", async () => {
  const probe = await Probe.create(await readConfiguration({}), [
    { name: 'demo', kind: 'demo', status: new CaptureStatus() },
  ]);
  const { clock, sources } = probe.engine;
  const startSeconds = Math.ceil(clock.wallTime() / Time.Second);
  feedSource(demoPackets(0, DEMO_CYCLE), sources[0], { startSeconds });
  const { from, to } = DEMO_TROUBLES.broadcastStorm;
  const [rise, fall, ...others] = probe.alarmEvents.map(({ time }) => time - startSeconds * Time.Second);
  for (const lag of [rise - from, fall - to]) {
    expect(lag).toBeGreaterThan(0);
    expect(lag).toBeLessThanOrEqual(10 * Time.Second);
  }
  expect([others, probe.alarms[0].active]).toEqual([[], false]);
});
