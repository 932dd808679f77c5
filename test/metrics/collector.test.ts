import { Collector } from '../../src/metrics/collector';
import { familyGroup } from '../../src/metrics/family';

test('a paced snapshot lets capture run after a backlog is worked off, and is still of one instant', async () => {
  let [frames, backlogMs] = [0, 10];
  const read = () => {
    for (const end = performance.now() + backlogMs; performance.now() < end;);
    backlogMs = 0;
    return frames;
  };
  const families = ['rmon_a_total', 'rmon_b_total'].map((name) =>
    familyGroup<void>('sample').counter({ name, help: 'Frames.', collect: (_, emit) => emit(read()) }),
  );
  const collector = new Collector();
  collector.register(families, undefined);
  setImmediate(() => frames++);
  const snapshot = await collector.pacedSnapshot(new Set(['sample']));
  expect(snapshot.map(({ series }) => series.map(({ value }) => value))).toEqual([[1], [1]]);
});
