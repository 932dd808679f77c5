import type { Oid } from './oid';

/** The BER tags of SNMP's types. */
export const enum WireType {
  Integer = 0x02,
  OctetString = 0x04,
  Null = 0x05,
  Oid = 0x06,
  IpAddress = 0x40,
  Counter32 = 0x41,
  Gauge32 = 0x42,
  TimeTicks = 0x43,
  Counter64 = 0x46,
  NoSuchObject = 0x80,
  NoSuchInstance = 0x81,
  EndOfMibView = 0x82,
}

/** A bigint for Counter64, bytes for strings and addresses, arcs for an OID, else a number. */
export type WireValue = number | bigint | Buffer | Oid;

export interface Varbind {
  readonly oid: Oid;
  readonly type: WireType;
  readonly value?: WireValue;
}

/** The error statuses of RFC 3416 that a set can end in. */
export type Refusal =
  | 'wrongType'
  | 'wrongLength'
  | 'wrongValue'
  | 'noCreation'
  | 'inconsistentValue'
  | 'resourceUnavailable'
  | 'commitFailed'
  | 'undoFailed'
  | 'notWritable'
  | 'inconsistentName';

export class SetError extends Error {
  constructor(
    readonly status: Refusal,
    reason: string,
    /** Which variable of the request is to blame, from 0. */
    public position?: number,
  ) {
    super(reason);
  }
}

/** Runs `action`, and blames the variable at `position` for a refusal that names no other. */
export function blaming<T>(position: number, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof SetError) error.position ??= position;
    throw error;
  }
}
