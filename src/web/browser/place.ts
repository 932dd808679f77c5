/** What is on show. It lives in the URL's fragment, so links and the back button work. */
export interface Place {
  readonly source?: string;
  readonly window?: string;
  readonly application?: string;
  readonly server?: string;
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
