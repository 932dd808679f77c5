/** One request's look at the tables. */
interface Reading {
  /** By `performance.now()`. */
  readonly startedAt: number;
}

let current: Reading | undefined;

/** Outside `inOneReading`, each get is a reading of its own. */
export function readingStartedAt(): number {
  return current?.startedAt ?? performance.now();
}

/** Runs gets that share their views of the tables. */
export function inOneReading<T>(read: () => T): T {
  const outer = current;
  current = { startedAt: performance.now() };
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
