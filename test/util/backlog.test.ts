import { setImmediate as nextTurn } from 'node:timers/promises';
import { giveWay, noteBacklog } from '../../src/util/backlog';

const capture = {};
let now: number;

beforeEach(() => {
  now = 0;
  jest.spyOn(performance, 'now').mockImplementation(() => now);
});
afterEach(() => {
  noteBacklog(capture, false);
  jest.restoreAllMocks();
});

test.each([
  ['capture has caught up', () => noteBacklog(capture, false)],
  ['it has waited its longest', () => (now = 61)],
])('other work waits for a capture that is behind, until %s', async (_, release) => {
  noteBacklog(capture, true);
  let hasResumed = false;
  const waiting = giveWay().then(() => (hasResumed = true));
  for (let turn = 0; turn < 10; turn++) await nextTurn();
  expect(hasResumed).toBe(false);
  release();
  await waiting;
  expect(hasResumed).toBe(true);
});
