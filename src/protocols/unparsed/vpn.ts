import { Classification, type Protocol } from '../framework/protocol';
import type { Message } from '../messages';
import { namedDatagrams, namedStream } from './naming';

/** The first four bytes of a WireGuard message, little end first. */
const enum WireGuard {
  Initiation = 1,
  Response,
  CookieReply,
  Data,
}

function recogniseWireGuard(message: Message): Classification {
  const { length } = message;
  const type = message.uint32LE(0);
  if (type === WireGuard.Initiation && length === 148) return Classification.FromClient;
  if (type === WireGuard.Response && length === 92) return Classification.FromServer;
  // Data is padded, and its 64-bit counter starts again every two minutes.
  const isData = type === WireGuard.Data && length >= 32 && length % 16 === 0 && message.uint32LE(12) === 0;
  return isData || (type === WireGuard.CookieReply && length === 64)
    ? Classification.FromEither
    : Classification.No;
}

export const wireguard: Protocol = {
  name: 'wireguard',
  udp: [51820],
  isUnparsed: true,
  datagrams: namedDatagrams(recogniseWireGuard),
};

/** The first five bits of an OpenVPN packet. */
const enum Opcode {
  ClientReset = 7,
  Data = 9,
  ClientResetWithKey = 10,
}

/** A client's first packet: bare, or with a packet id and each size of HMAC. */
const RESET_LENGTHS: readonly number[] = [14, 38, 42, 54, 70, 86];
const AFTER_SESSION_ID = 9;
const SHORTEST_DATA = 24;
const LONGEST_DATA = 2048;

function recogniseOpenVpn(message: Message, start: number, length: number): Classification {
  const first = message.uint8(start);
  if (first >> 3 === Opcode.Data) {
    // The peer id follows, and servers give those out from 0.
    const isData = length >= SHORTEST_DATA && length <= LONGEST_DATA && message.uint16(start + 1) === 0;
    return isData ? Classification.FromEither : Classification.No;
  }
  return isReset(message, start, length) ? Classification.FromClient : Classification.No;
}

function isReset(message: Message, start: number, length: number): boolean {
  const first = message.uint8(start);
  // An encrypted one has the packet id 1, but for a flag in its first byte.
  const hasFirstId = (): boolean => message.uint32(start + AFTER_SESSION_ID) % 2 ** 24 === 1;
  if (first === Opcode.ClientResetWithKey << 3) return hasFirstId();
  if (first !== Opcode.ClientReset << 3 || !RESET_LENGTHS.includes(length)) return false;
  // Over TCP, the length in front is evidence enough. A plain one ends with the sequence number 0.
  return start > 0 || hasFirstId() || message.uint32(length - 4) === 0;
}

export const openvpn: Protocol = {
  name: 'openvpn',
  tcp: [1194],
  udp: [1194],
  isUnpaired: true,
  isUnparsed: true,
  stream: namedStream((message) =>
    message.uint8(0) > LONGEST_DATA >> 8
      ? Classification.No
      : recogniseOpenVpn(message, 2, message.uint16(0)),
  ),
  datagrams: namedDatagrams((message) => recogniseOpenVpn(message, 0, message.length)),
};
