import { BerReader, element, integer, Malformed, octets, SEQUENCE } from './ber';
import { type Pdu, readPdu } from './pdu';

export const enum Version {
  V1 = 0,
  V2c = 1,
  V3 = 3,
}

export const enum Flag {
  Auth = 1,
  Privacy = 2,
  Level = 3,
  Reportable = 4,
}

const USM = 3;
const SMALLEST_MAX_SIZE = 484;

export class UnknownVersion extends Error {}

export interface CommunityMessage {
  readonly version: Version.V1 | Version.V2c;
  readonly community: Buffer;
  readonly pdu: Pdu;
}

/** The authoritative engine of a v3 message. */
export interface EngineState {
  readonly id: Buffer;
  readonly boots: number;
  readonly time: number;
}

export interface UsmHeader {
  readonly id: number;
  readonly maxSize: number;
  readonly flags: number;
  readonly engine: EngineState;
  readonly userName: Buffer;
}

export interface UsmMessage extends UsmHeader {
  readonly version: Version.V3;
  /** A view of `datagram`. */
  readonly digest: Buffer;
  readonly salt: Buffer;
  /** The scoped PDU, which may be encrypted. */
  readonly payload: Buffer;
  readonly datagram: Buffer;
}

export interface ScopedPdu {
  readonly contextEngineId: Buffer;
  readonly contextName: Buffer;
  readonly pdu: Pdu;
}

export function readMessage(datagram: Buffer): CommunityMessage | UsmMessage {
  const reader = new BerReader(datagram).enter();
  const version = reader.integer();
  if (version === Version.V3) return readUsmMessage(reader, datagram);
  if (version !== Version.V1 && version !== Version.V2c) throw new UnknownVersion();
  return { version, community: reader.content(), pdu: readPdu(reader) };
}

function readUsmMessage(reader: BerReader, datagram: Buffer): UsmMessage {
  const header = reader.enter();
  const [id, maxSize, flagBytes] = [header.integer(0), header.integer(SMALLEST_MAX_SIZE), header.content()];
  const [flags] = flagBytes;
  if (flagBytes.length !== 1 || (flags & Flag.Level) === Flag.Privacy) throw new Malformed('bad flags');
  if (header.integer() !== USM) throw new Malformed('unknown security model');
  const security = new BerReader(reader.content()).enter();
  const engine = { id: security.content(), boots: security.integer(0), time: security.integer(0) };
  const [userName, digest, salt] = [security.content(), security.content(), security.content()];
  if (engine.id.length > 32 || userName.length > 32) throw new Malformed('name too long');
  const payload = flags & Flag.Privacy ? reader.content() : element(SEQUENCE, [reader.content(SEQUENCE)]);
  return { version: Version.V3, id, maxSize, flags, engine, userName, digest, salt, payload, datagram };
}

export function readScopedPdu(plain: Buffer): ScopedPdu {
  const reader = new BerReader(plain).enter();
  return { contextEngineId: reader.content(), contextName: reader.content(), pdu: readPdu(reader) };
}

export function encodeCommunityMessage(version: Version, community: Buffer, pdu: Buffer): Buffer {
  return element(SEQUENCE, [integer(version), octets(community), pdu]);
}

export function encodeScopedPdu(contextEngineId: Buffer, pdu: Buffer): Buffer {
  return element(SEQUENCE, [octets(contextEngineId), octets([]), pdu]);
}

/** Returns the datagram, and the zeros in it that the digest is to replace. */
export function encodeUsmMessage(
  header: UsmHeader,
  digestLength: number,
  salt: Buffer,
  payload: Buffer,
): [Buffer, Buffer] {
  const { id, maxSize, flags, engine, userName } = header;
  const encodedSalt = octets(salt);
  const body = flags & Flag.Privacy ? octets(payload) : payload;
  const security = [octets(engine.id), integer(engine.boots), integer(engine.time), octets(userName)];
  const datagram = element(SEQUENCE, [
    integer(Version.V3),
    element(SEQUENCE, [integer(id), integer(maxSize), octets([flags]), integer(USM)]),
    octets(element(SEQUENCE, [...security, octets(Buffer.alloc(digestLength)), encodedSalt])),
    body,
  ]);
  const digestEnd = datagram.length - body.length - encodedSalt.length;
  return [datagram, datagram.subarray(digestEnd - digestLength, digestEnd)];
}
