// The TLS record layer (RFC 8446 §5).
import { Match } from '../framework/ascii';

export const enum Content {
  ChangeCipherSpec = 20,
  Alert,
  Handshake,
  /** In TLS 1.3, anything encrypted. */
  ApplicationData,
  Heartbeat,
}

export const enum Record {
  HeaderLength = 5,
  LongestBody = 16_384 + 2048,
  /** What TLS 1.3 adds to a plaintext: its real type, and the authentication tag. */
  ModernOverhead = 17,
}

export function bodyLength(bytes: Buffer, start: number): number {
  return (bytes[start + 3] << 8) | bytes[start + 4];
}

export function matchHeader(bytes: Buffer, start: number, end: number): Match {
  if (bytes[start] < Content.ChangeCipherSpec || bytes[start] > Content.Heartbeat) return Match.No;
  if (end - start > 1 && bytes[start + 1] !== 3) return Match.No;
  if (end - start < Record.HeaderLength) return Match.Partial;
  return bytes[start + 2] <= 4 && bodyLength(bytes, start) <= Record.LongestBody ? Match.Yes : Match.No;
}
