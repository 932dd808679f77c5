import type { Oid } from '../../mib/model/oid';
import { type Varbind, WireType, type WireValue } from '../../mib/model/value';
import {
  type BerReader,
  element,
  integer,
  integerOf,
  Malformed,
  objectIdentifier,
  oidOf,
  SEQUENCE,
} from './ber';

export const enum PduType {
  Get = 0xa0,
  GetNext = 0xa1,
  Response = 0xa2,
  Set = 0xa3,
  TrapV1 = 0xa4,
  GetBulk = 0xa5,
  Inform = 0xa6,
  Trap = 0xa7,
  Report = 0xa8,
}

export interface Pdu {
  readonly type: PduType;
  readonly id: number;
  /** In a GetBulk these two are non-repeaters and max-repetitions. */
  readonly errorStatus: number;
  readonly errorIndex: number;
  readonly varbinds: readonly Varbind[];
  /** The varbinds as they arrived, to be sent back in an error. */
  readonly encodedVarbinds: Buffer;
}

function valueOf(type: WireType, content: Buffer): WireValue {
  switch (type) {
    case WireType.Integer:
      return Number(integerOf(content));
    case WireType.Counter32:
    case WireType.Gauge32:
    case WireType.TimeTicks:
      // Some managers leave out the zero byte that keeps a large value positive.
      return Number(BigInt.asUintN(content.length * 8, integerOf(content)));
    case WireType.Counter64:
      return integerOf(content);
    case WireType.Oid:
      return oidOf(content);
    default:
      return Buffer.from(content);
  }
}

export function readPdu(reader: BerReader): Pdu {
  const type = reader.nextTag;
  if (!(type >= PduType.Get && type <= PduType.Report) || type === PduType.TrapV1)
    throw new Malformed('unknown PDU');
  const fields = reader.enter(type);
  const [id, errorStatus, errorIndex] = [fields.integer(), fields.integer(), fields.integer()];
  const list = fields.enter();
  const varbinds: Varbind[] = [];
  while (!list.isAtEnd) {
    const pair = list.enter();
    const oid = oidOf(pair.content(WireType.Oid));
    const valueType = pair.nextTag;
    varbinds.push({ oid, type: valueType, value: valueOf(valueType, pair.content(valueType)) });
  }
  return { type, id, errorStatus, errorIndex, varbinds, encodedVarbinds: list.bytes };
}

function encodeValue({ type, value }: Varbind): Buffer {
  if (typeof value === 'number' || typeof value === 'bigint') return integer(value, type);
  return type === WireType.Oid ? objectIdentifier(value as Oid) : element(type, value ? [value] : []);
}

export function encodeVarbind(varbind: Varbind): Buffer {
  return element(SEQUENCE, [objectIdentifier(varbind.oid), encodeValue(varbind)]);
}

export function encodePdu(
  type: PduType,
  id: number,
  varbinds: readonly Buffer[],
  errorStatus = 0,
  errorIndex = 0,
): Buffer {
  return element(type, [integer(id), integer(errorStatus), integer(errorIndex), element(SEQUENCE, varbinds)]);
}
