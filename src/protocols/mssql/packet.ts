// The packets of TDS 7, and the header that MARS puts before each.
import { MALFORMED, type Message } from '../messages';

export const enum Header {
  Status = 1,
  PacketLength = 2,
  Window = 7,
  Length = 8,
}

export const enum PacketType {
  Batch = 1,
  Rpc = 3,
  Reply = 4,
  Attention = 6,
  BulkLoad = 7,
  FederatedToken = 8,
  Transaction = 14,
  Login = 16,
  Sspi = 17,
  PreLogin = 18,
}

export const enum Status {
  EndOfMessage = 0x01,
  All = 0x1b,
}

export const enum Mars {
  Marker = 0x53,
  Flags = 1,
  Session = 2,
  Length = 16,
  Fin = 0x04,
  Data = 0x08,
}

export const OPERATIONS: ReadonlyMap<number, string> = new Map([
  [PacketType.Batch, 'query'],
  [PacketType.Rpc, 'rpc'],
  [PacketType.BulkLoad, 'bulk'],
  [PacketType.Transaction, 'transaction'],
  [PacketType.Login, 'login'],
  [PacketType.Sspi, 'login'],
  [PacketType.FederatedToken, 'login'],
  [PacketType.PreLogin, 'prelogin'],
]);

export function packetLength(message: Message, at: number): number {
  const type = message.uint8(at);
  if (!OPERATIONS.has(type) && type !== PacketType.Reply && type !== PacketType.Attention) return MALFORMED;
  if (message.uint8(at + Header.Status) & ~Status.All) return MALFORMED;
  const length = message.uint16(at + Header.PacketLength);
  return length >= Header.Length && length <= 0x8000 && message.uint8(at + Header.Window) === 0
    ? length
    : MALFORMED;
}

export function isMarsHeader(message: Message): boolean {
  return message.uint8(0) === Mars.Marker && [1, 2, Mars.Fin, Mars.Data].includes(message.uint8(Mars.Flags));
}

export const enum Encryption {
  LoginOnly,
  On,
  None,
  Required,
}

const enum PreLoginOption {
  Encryption = 1,
  Length = 5,
  End = 0xff,
}

/** What the server's answer to a pre-login settles on. */
export function encryptionOf(message: Message): Encryption {
  for (let at: number = Header.Length; at < message.headLength; at += PreLoginOption.Length) {
    const option = message.uint8(at);
    if (option === PreLoginOption.End) break;
    if (option === PreLoginOption.Encryption)
      return message.uint8(Header.Length + message.uint16(at + 1)) & 3;
  }
  return Encryption.None;
}
