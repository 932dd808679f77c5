/** Thrown through a read that has used up its slice of time. Run the read again after other work. */
export class Unfinished extends Error {}

/** One request's look at the tables. Times are those of `performance.now()`. */
export interface Reading {
  readonly startedAt: number;
  readonly deadline: number;
}

let current: Reading | undefined;

/** Outside `during`, a read starts now and may take as long as it needs. */
export function currentReading(): Reading {
  return current ?? { startedAt: performance.now(), deadline: Infinity };
}

/** When ordering a big table runs past the deadline, it throws Unfinished; a call with the same `startedAt` carries on. */
export function during<T>(reading: Reading, read: () => T): T {
  const outer = current;
  current = reading;
  try {
    return read();
  } finally {
    current = outer;
  }
}

/** Remembers what `compute` gives for an object, until the reading ends. */
export function oncePerReading<Subject extends object, T>(
  compute: (subject: Subject) => T,
): (subject: Subject) => T {
  const results = new WeakMap<Reading, Map<Subject, T>>();
  return (subject) => {
    if (!current) return compute(subject);
    let known = results.get(current);
    if (!known) results.set(current, (known = new Map<Subject, T>()));
    if (!known.has(subject)) known.set(subject, compute(subject));
    return known.get(subject)!;
  };
}
