import { latin1 } from '../core/ascii';
import { hostNameOf, MAX_HOST_LENGTH } from './semantics';

const REMEMBERED = 1024;

interface Known {
  readonly sent: Uint8Array;
  readonly name: string;
}

/** Most requests name a host that others have named, and then cost no new string. */
const recent = new Array<Known>(REMEMBERED).fill({ sent: new Uint8Array(0), name: '' });

function isSame({ sent }: Known, bytes: Buffer, start: number, length: number): boolean {
  if (sent.length !== length) return false;
  for (let i = 0; i < length; i++) if (sent[i] !== bytes[start + i]) return false;
  return true;
}

/** The host name in the value of a Host header. */
export function hostNameIn(bytes: Buffer, start: number, end: number): string {
  const length = Math.min(end - start, MAX_HOST_LENGTH);
  let hash = length;
  for (let i = 0; i < length; i += 2) hash = (hash * 31 + bytes[start + i]) & (REMEMBERED - 1);
  if (!isSame(recent[hash], bytes, start, length)) {
    const sent = new Uint8Array(bytes.subarray(start, start + length));
    recent[hash] = { sent, name: hostNameOf(latin1(bytes, start, start + length)) };
  }
  return recent[hash].name;
}
