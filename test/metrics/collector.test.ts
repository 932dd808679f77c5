import { setImmediate as nextTurn } from 'node:timers/promises';
import { Collector } from '../../src/metrics/collector';
import { familyGroup } from '../../src/metrics/family';

test('a paced snapshot lets capture run while a backlog is worked off, and is still of one instant', async () => {
  let frames = 0;
  const families = ['rmon_a_total', 'rmon_b_total'].map((name) =>
    familyGroup<void>('sample').counter({ name, help: 'Frames.', collect: (_, emit) => emit(frames) }),
  );
  const collector = new Collector();
  collector.register(families, undefined);
  collector.beforeCollect(() => (frames += 10), nextTurn);
  setImmediate(() => frames++);
  const snapshot = await collector.pacedSnapshot(new Set(['sample']));
  expect(snapshot.map(({ series }) => series.map(({ value }) => value))).toEqual([[11], [11]]);
});
