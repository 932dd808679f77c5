// The frame layout of HTTP/2 (RFC 9113 §4.1).

export const PREFACE = 'PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n';
export const HEADER_LENGTH = 9;

export const enum FrameType {
  Data,
  Headers,
  Priority,
  ResetStream,
  Settings,
  PushPromise,
  Ping,
  GoAway,
  WindowUpdate,
  Continuation,
}

export const enum Flag {
  EndStream = 0x01,
  EndHeaders = 0x04,
  Padded = 0x08,
  Priority = 0x20,
}

export function payloadLength(bytes: Buffer, start: number): number {
  return (bytes[start] << 16) | (bytes[start + 1] << 8) | bytes[start + 2];
}

export function streamIdAt(bytes: Buffer, at: number): number {
  return bytes.readInt32BE(at) & 0x7fff_ffff;
}

/** The strict test, for bytes that may lie anywhere in a stream. */
export function isUsualHeader(bytes: Buffer, start: number): boolean {
  const length = payloadLength(bytes, start);
  const flags = bytes[start + 4];
  const stream = bytes.readInt32BE(start + 5);
  const isRequestStream = stream > 0 && stream % 2 === 1;
  switch (bytes[start + 3]) {
    case FrameType.Data:
      return isRequestStream && length <= 16_384 && flags <= Flag.EndStream;
    case FrameType.Headers:
      return isRequestStream && length > 0 && length <= 16_384 && (flags & ~0x21) === Flag.EndHeaders;
    case FrameType.Settings:
      return stream === 0 && flags === 0 && length % 6 === 0 && length < 100;
    case FrameType.Ping:
      return stream === 0 && flags <= 1 && length === 8;
    case FrameType.WindowUpdate:
      return stream >= 0 && flags === 0 && length === 4;
    default:
      return false;
  }
}
