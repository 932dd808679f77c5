import { Match, matchPrefix } from '../framework/ascii';
import { uint16At } from '../parsing/big-endian';

export const enum HelloType {
  Client = 1,
  Server = 2,
}

const enum Extension {
  ServerName = 0,
  ApplicationProtocols = 16,
  PreSharedKey = 41,
  EarlyData = 42,
}

const enum Offset {
  Random = 6,
  SessionId = 38,
}

/** How the random of a HelloRetryRequest starts (RFC 8446 §4.1.3). */
const RETRY_RANDOM = '\xcf\x21\xad\x74\xe5\x9a\x61\x11';
const MODERN_CIPHER_FAMILY = 0x13;
const LONGEST_NAME = 255;
const HOST_NAME = /^[\w.-]+$/;

/** What a ClientHello or ServerHello says, as far as it was captured. The object is reused. */
class Hello {
  /** Its 32 bytes as Latin-1, or empty if it was cut off. */
  random = '';
  /** The server's choice. */
  cipherSuite = 0;
  serverName = '';
  /** Offered by a client, or chosen by a server before TLS 1.3. */
  http2 = false;
  earlyData = false;
  resumes = false;
  isRetryRequest = false;
  /** Whether a server chose TLS 1.3. Undefined if that was cut off. */
  modern: boolean | undefined = undefined;

  read(bytes: Buffer, start: number, end: number): this {
    this.random = this.serverName = '';
    this.http2 = this.earlyData = this.resumes = false;
    this.isRetryRequest = matchPrefix(bytes, start + Offset.Random, end, RETRY_RANDOM) === Match.Yes;
    this.modern = undefined;
    let at = start + Offset.SessionId;
    if (at >= end || (at += 1 + bytes[at]) + 2 > end) return this;
    this.random = bytes.toString('latin1', start + Offset.Random, start + Offset.SessionId);
    if (bytes[start] === HelloType.Server) {
      this.cipherSuite = uint16At(bytes, at);
      this.modern = bytes[at] === MODERN_CIPHER_FAMILY;
      at += 3;
    } else {
      at += 2 + uint16At(bytes, at);
      at += at < end ? 1 + bytes[at] : 0;
    }
    // A record may go on with other messages.
    const last = Math.min(end, start + 4 + uint16At(bytes, start + 2));
    for (at += 2; at + 4 <= last; at += 4 + uint16At(bytes, at + 2)) {
      const extensionEnd = at + 4 + uint16At(bytes, at + 2);
      if (extensionEnd <= last) this.extension(uint16At(bytes, at), bytes, at + 4, extensionEnd);
    }
    return this;
  }

  private extension(type: number, bytes: Buffer, start: number, end: number): void {
    if (type === Extension.ServerName) {
      if (end - start <= 5 || end - start > 5 + LONGEST_NAME) return;
      const name = bytes.toString('latin1', start + 5, end);
      if (HOST_NAME.test(name)) this.serverName = name.toLowerCase();
    } else if (type === Extension.ApplicationProtocols) {
      for (let at = start + 2; at < end; at += 1 + bytes[at])
        this.http2 ||= matchPrefix(bytes, at, end, '\x02h2') === Match.Yes;
    } else if (type === Extension.EarlyData) this.earlyData = true;
    else if (type === Extension.PreSharedKey) this.resumes = true;
  }
}

export const hello = new Hello();
