import { giveWay } from '../util/backlog';

const SLICE_MS = 3;
const ITEMS_PER_CLOCK_READ = 16;

/** Visits every item, letting capture and other work run every few milliseconds. */
export async function forEachInSlices<Item>(
  items: Iterable<Item>,
  visit: (item: Item) => void,
): Promise<void> {
  let deadline = performance.now() + SLICE_MS;
  let visited = 0;
  for (const item of items) {
    visit(item);
    if (++visited % ITEMS_PER_CLOCK_READ === 0 && performance.now() >= deadline) {
      await giveWay();
      deadline = performance.now() + SLICE_MS;
    }
  }
}
