// Tells apart what shares a port with RTP.
import type { Chunk } from '../../flows/listener';

const enum Header {
  Length = 12,
  ControlLength = 8,
  Version = 2,
}

/** RFC 5761 §4: RTCP is told from RTP by its second byte. */
export function isControl({ bytes, start, end }: Chunk): boolean {
  return (
    end - start >= Header.ControlLength && bytes[start] >> 6 === Header.Version && bytes[start + 1] >> 5 === 6
  );
}

export function isMedia({ bytes, start, end }: Chunk): boolean {
  if (end - start < Header.Length || bytes[start] >> 6 !== Header.Version) return false;
  const payloadType = bytes[start + 1] & 0x7f;
  return payloadType < 64 || payloadType >= 96;
}

/** RFC 7983 §7: STUN, ZRTP, DTLS, RTCP or an empty keep-alive. Any number of them may come before the media. */
export function mayPrecedeMedia(chunk: Chunk): boolean {
  if (chunk.end - chunk.start < 2) return true;
  const first = chunk.bytes[chunk.start];
  return first < 4 || (first >= 16 && first < 64) || isControl(chunk);
}
