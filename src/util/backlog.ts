import { setImmediate as nextTurn } from 'node:timers/promises';

/** So that a probe which cannot keep up still answers, with about a twentieth of its time. */
const LONGEST_WAIT_MS = 60;

const behind = new Set<object>();

/** A live capture says whether it has frames waiting. */
export function noteBacklog(capture: object, hasBacklog: boolean): void {
  if (hasBacklog) behind.add(capture);
  else behind.delete(capture);
}

/** Ends a slice of work that can wait, as frames cannot. It resolves once capture has caught up. */
export async function giveWay(): Promise<void> {
  const deadline = performance.now() + LONGEST_WAIT_MS;
  do await nextTurn();
  while (behind.size > 0 && performance.now() < deadline);
}
