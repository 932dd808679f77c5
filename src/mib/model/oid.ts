export type Oid = readonly number[];

export const MAX_ARC = 0xffff_ffff;
export const MAX_OID_LENGTH = 128;

/** Reads dotted decimal, with or without a leading dot. */
export function parseOid(text: string): Oid | undefined {
  if (!/^\.?\d+(\.\d+)*$/.test(text)) return undefined;
  const arcs = text.replace(/^\./, '').split('.').map(Number);
  return arcs.length <= MAX_OID_LENGTH && arcs.every((arc) => arc <= MAX_ARC) ? arcs : undefined;
}

/** For OIDs that are written in the source. */
export function oid(text: string): Oid {
  const arcs = parseOid(text);
  if (!arcs) throw new Error(`"${text}" is not an OID`);
  return arcs;
}

export function compareOids(a: Oid, b: Oid): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

export function startsWith(whole: Oid, prefix: Oid): boolean {
  if (whole.length < prefix.length) return false;
  for (let i = prefix.length - 1; i >= 0; i--) if (whole[i] !== prefix[i]) return false;
  return true;
}

/** The first position below `length` at which `isPast` holds, given that it holds from there on. */
export function firstWhere(length: number, isPast: (position: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
