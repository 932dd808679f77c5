import { Address, AddressLayout } from '../../util/address';
import { type Micros, Time } from '../../util/time';
import type { Text } from '../framework/ascii';
import type { ProtocolContext } from '../framework/context';
import type { Transaction } from '../framework/transaction';
import { Dns, questionDigest, questionName } from './message';

const enum Type {
  A = 1,
  Aaaa = 28,
}

/** What follows a resource record's name (RFC 1035 §4.1.3). */
const enum Field {
  Ttl = 4,
  DataLength = 8,
  Data = 10,
}

const QUESTION_TAIL = 4;
const CACHE_BITS = 14;
/** An answer that keeps coming is reported once in each, which keeps its name alive. */
const PERIOD: Micros = 2 * Time.Minute;
/** For one address. It shows only one name, and a wildcard's or a CDN's has thousands. */
const NEW_NAMES_PER_PERIOD = 8;

/** The position after a name, which may end in a pointer. */
function afterName(bytes: Buffer, start: number, end: number): number {
  let at = start;
  for (; at < end && bytes[at] !== 0; at += bytes[at] + 1) if (bytes[at] > Dns.LongestLabel) return at + 2;
  return at + 1;
}

/** Reports each address in an answer under the name that was asked for, whatever CNAMEs lead to it. */
export class AnswerReporter {
  /** A direct-mapped cache, so that a repeat costs no string: the hash of question and address, and the period. */
  private readonly reported = new Int32Array(2 << CACHE_BITS);
  /** In this period, by the hash of the address. */
  private readonly newNames = new Uint8Array(1 << CACHE_BITS);
  private period = 0;
  private readonly address = new Address();

  constructor(private readonly context: ProtocolContext) {}

  /** `query` must have its digest, and the response's code. */
  report(query: Transaction, { bytes, view }: Text, start: number, end: number): void {
    // The name would be shown, which decrypted text must not be.
    if (query.session.isDecrypted) return;
    if (query.statusCode !== 0 || (query.operation !== 'A' && query.operation !== 'AAAA')) return;
    let at = afterName(bytes, start + Dns.HeaderLength, end) + QUESTION_TAIL;
    for (let answers = view.getUint16(start + 6); answers > 0; answers--) {
      const fields = afterName(bytes, at, end);
      if (fields + Field.Data > end) return;
      const length = view.getUint16(fields + Field.DataLength);
      at = fields + Field.Data + length;
      if (at > end) return;
      if (!this.readAddress(view, fields, length) || !this.claim(query.digest)) continue;
      if (view.getUint16(start + 4) !== 1 || questionDigest(bytes, start, end) !== query.digest) return;
      // RFC 2181 §8: a TTL with its top bit set counts as zero.
      const ttl = Math.max(0, view.getInt32(fields + Field.Ttl)) * Time.Second;
      const name = questionName(bytes, start, end);
      this.context.events.event('nameResolved', { address: this.address, name, ttl });
    }
  }

  private readAddress(view: DataView, fields: number, length: number): boolean {
    const { address } = this;
    const type = view.getUint16(fields);
    const data = fields + Field.Data;
    const isV6 = type === Type.Aaaa && length === 16;
    if (!isV6 && !(type === Type.A && length === 4)) return false;
    address.w0 = isV6 ? view.getInt32(data) : 0;
    address.w1 = isV6 ? view.getInt32(data + 4) : 0;
    address.w2 = isV6 ? view.getInt32(data + 8) : AddressLayout.V4Marker;
    address.w3 = view.getInt32(data + length - 4);
    return true;
  }

  /** Whether the address is due to be reported for this question. If so, it counts as reported. */
  private claim(digest: number): boolean {
    const { w0, w1, w2, w3 } = this.address;
    const period = (this.context.clock.now / PERIOD) | 0;
    if (period !== this.period) this.newNames.fill(0);
    this.period = period;
    const addressHash = mix(mix(mix(mix(0, w0), w1), w2), w3);
    const hash = mix(addressHash, digest);
    const at = 2 * (hash >>> (32 - CACHE_BITS));
    if (this.reported[at] !== hash) {
      const slot = addressHash >>> (32 - CACHE_BITS);
      if (this.newNames[slot] === NEW_NAMES_PER_PERIOD) return false;
      this.newNames[slot]++;
    } else if (this.reported[at + 1] === period) return false;
    this.reported[at] = hash;
    this.reported[at + 1] = period;
    return true;
  }
}

function mix(hash: number, word: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);
}
