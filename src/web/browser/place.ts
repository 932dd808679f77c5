/** What is on show. It lives in the URL's fragment, so links and the back button work. */
export interface Place {
  readonly source?: string;
  /** `recent`, `total`, or a key of LOOK_BACK. */
  readonly window?: string;
  /** These win over the window. The times are seconds since 1970. */
  readonly incident?: string;
  readonly from?: string;
  readonly to?: string;
  readonly application?: string;
  readonly server?: string;
  /** The host or subnet that the map points out. */
  readonly focus?: string;
}

/** The windows that are read from the history, in seconds. */
export const LOOK_BACK: ReadonlyMap<string | undefined, number> = new Map([
  ['hour', 3600],
  ['day', 86_400],
]);

/** Changes that leave a past period, and close whatever is open. */
export const NO_PERIOD: Place = { incident: undefined, from: undefined, to: undefined };
export const NOTHING_OPEN: Place = { application: undefined, server: undefined, focus: undefined };

export function isPast({ window, incident, from, to }: Place): boolean {
  return LOOK_BACK.has(window) || Boolean(incident ?? from ?? to);
}

export function placeOfIncident(incident: number): Place {
  return { ...NO_PERIOD, ...NOTHING_OPEN, incident: String(incident) };
}

export function currentPlace(): Place {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

export function queryOf(values: object): string {
  const entries = Object.entries(values).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return new URLSearchParams(entries).toString();
}

/** The fragment is never empty, as a browser would scroll to the top for that. */
export function linkTo(change: Place): string {
  return `#${queryOf({ ...currentPlace(), ...change }) || 'source='}`;
}

export function goTo(change: Place): void {
  location.hash = linkTo(change);
}
