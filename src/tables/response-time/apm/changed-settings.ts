import { isDeepStrictEqual } from 'node:util';

/**
 * The values that a reload has changed, or all of them at the start. Applying only these leaves alone
 * what a manager has set in the meantime.
 */
export function changedSettings<Settings extends object>(
  before: Settings | undefined,
  after: Settings,
): Partial<Settings> {
  const changed = Object.entries(after).filter(
    ([key, value]) => !before || !isDeepStrictEqual(before[key as keyof Settings], value),
  );
  return Object.fromEntries(changed) as Partial<Settings>;
}
