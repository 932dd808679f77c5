import type { Mib } from '../../mib/mib';
import { SetError, type Varbind, WireType } from '../../mib/model/value';
import { encodeVarbind, type Pdu, PduType } from '../wire/pdu';

/** Each error status, with its number and the one that stands for it in SNMPv1 (RFC 3584 section 4.4). */
export const ERROR_CODES = {
  noError: [0, 0],
  tooBig: [1, 1],
  noSuchName: [2, 2],
  genErr: [5, 5],
  noAccess: [6, 2],
  wrongType: [7, 3],
  wrongLength: [8, 3],
  wrongValue: [10, 3],
  noCreation: [11, 2],
  inconsistentValue: [12, 3],
  resourceUnavailable: [13, 5],
  commitFailed: [14, 5],
  undoFailed: [15, 5],
  authorizationError: [16, 2],
  notWritable: [17, 2],
  inconsistentName: [18, 2],
} as const;

export interface Answer {
  readonly status: keyof typeof ERROR_CODES;
  /** Which variable is to blame, from 0. */
  readonly position?: number;
  /** Encoded. Without them, the request's are sent back. */
  readonly varbinds?: readonly Buffer[];
  /** For the log. */
  readonly cause?: unknown;
}

export interface Operation {
  readonly mib: Mib;
  readonly pdu: Pdu;
  readonly isV1: boolean;
  /** How many bytes of varbinds fit in the response. */
  readonly room: number;
}

function isException({ type }: Varbind): boolean {
  return type >= WireType.NoSuchObject;
}

/** Get and GetNext: RFC 3416 sections 4.2.1 and 4.2.2. */
export function read({ mib, pdu, isV1, room }: Operation): Answer {
  const hidden = isV1 ? WireType.Counter64 : undefined;
  const varbinds: Buffer[] = [];
  try {
    return mib.read((): Answer => {
      for (const { oid } of pdu.varbinds) {
        const found = pdu.type === PduType.Get ? mib.get(oid) : mib.next(oid, hidden);
        if (isV1 && (isException(found) || found.type === hidden))
          return { status: 'noSuchName', position: varbinds.length };
        const encoded = encodeVarbind(found);
        if ((room -= encoded.length) < 0) return { status: 'tooBig' };
        varbinds.push(encoded);
      }
      return { status: 'noError', varbinds };
    });
  } catch (cause) {
    return { status: 'genErr', position: varbinds.length, cause };
  }
}

/** GetBulk: RFC 3416 section 4.2.3. It ends early when the message is full, or every column has ended. */
export function readBulk({ mib, pdu, room }: Operation): Answer {
  const latest = [...pdu.varbinds];
  const nonRepeaters = Math.min(Math.max(pdu.errorStatus, 0), latest.length);
  const repeaters = latest.length - nonRepeaters;
  const total = nonRepeaters + repeaters * Math.max(pdu.errorIndex, 0);
  const varbinds: Buffer[] = [];
  const ended = new Set<number>();
  let position = 0;
  try {
    mib.read(() => {
      while (varbinds.length < total) {
        const found = ended.has(position) ? latest[position] : mib.next(latest[position].oid);
        const encoded = encodeVarbind(found);
        if ((room -= encoded.length) < 0) return;
        varbinds.push(encoded);
        latest[position] = found;
        if (isException(found) && position >= nonRepeaters) ended.add(position);
        if (++position < latest.length) continue;
        position = nonRepeaters;
        if (ended.size === repeaters) return;
      }
    });
  } catch (cause) {
    return { status: 'genErr', position, cause };
  }
  // An empty answer would make a walk ask the same thing for ever.
  return varbinds.length === 0 && total > 0 ? { status: 'tooBig' } : { status: 'noError', varbinds };
}

/** Set: RFC 3416 section 4.2.5. */
export async function write({ mib, pdu, room }: Operation): Promise<Answer> {
  if (pdu.encodedVarbinds.length > room) return { status: 'tooBig' };
  try {
    await mib.set(pdu.varbinds);
    return { status: 'noError' };
  } catch (cause) {
    return cause instanceof SetError
      ? { status: cause.status, position: cause.position, cause }
      : { status: 'genErr', position: 0, cause };
  }
}
