import { bytes, type Data, hex, sized, u16, u24 } from '../bytes';

// TLS 1.3 as an observer sees it (RFC 8446). Whatever would be secret is filler.

const enum Content {
  ChangeCipherSpec = 20,
  Handshake = 22,
  ApplicationData = 23,
}

const LEGACY_VERSION = hex('0303');
const AES_128_GCM_SHA256 = hex('1301');
const FILLER = hex('9d41e7b20c58f3');
const RANDOM = Buffer.alloc(32, FILLER);
const SESSION_ID = bytes([32], RANDOM);
const X25519_SHARE = bytes(hex('001d'), sized(u16, RANDOM));
const LONGEST_PLAINTEXT = 16_384;
/** The inner content type, and the authentication tag. */
const RECORD_OVERHEAD = 17;

const record = (type: Content, ...parts: Data[]): Buffer =>
  bytes([type], LEGACY_VERSION, sized(u16, ...parts));
const extension = (type: number, ...parts: Data[]): Buffer => bytes(u16(type), sized(u16, ...parts));
const hello = (type: number, ...parts: Data[]): Buffer =>
  record(Content.Handshake, [type], sized(u24, LEGACY_VERSION, RANDOM, SESSION_ID, ...parts));

export function tlsClientHello(serverName: string): Buffer {
  const extensions = sized(
    u16,
    extension(0, sized(u16, [0], sized(u16, serverName))),
    extension(10, hex('0002 001d')),
    extension(13, hex('0004 0403 0804')),
    extension(16, sized(u16, '\x08http/1.1')),
    extension(43, hex('02 0304')),
    extension(51, sized(u16, X25519_SHARE)),
  );
  return hello(1, sized(u16, AES_128_GCM_SHA256), [1, 0], extensions);
}

/** The ServerHello, then the encrypted extensions, certificate, signature and Finished. */
export function tlsServerFlight(): Buffer {
  const extensions = sized(u16, extension(43, hex('0304')), extension(51, X25519_SHARE));
  const serverHello = hello(2, AES_128_GCM_SHA256, [0], extensions);
  return bytes(serverHello, record(Content.ChangeCipherSpec, [1]), ...[25, 900, 80, 36].map(tlsData));
}

export function tlsClientFinished(): Buffer {
  return bytes(record(Content.ChangeCipherSpec, [1]), tlsData(36));
}

/** The records that carry this many bytes of plaintext. */
export function tlsData(length: number): Buffer {
  const records: Buffer[] = [];
  for (let left = length; left > 0; left -= LONGEST_PLAINTEXT) {
    const sealed = Buffer.alloc(Math.min(left, LONGEST_PLAINTEXT) + RECORD_OVERHEAD, FILLER);
    records.push(record(Content.ApplicationData, sealed));
  }
  return Buffer.concat(records);
}
