import { MAX_TARGET_LENGTH } from '../../records/parsed-fields';
import { decodeHuffman } from './huffman';

/** The header fields that are read. */
export const enum Field {
  Other,
  Authority,
  Method,
  Path,
  Status,
  GrpcStatus,
  TraceParent,
  ContentType,
  Prefer,
}

const NAMES: readonly string[] = [
  '',
  ':authority',
  ':method',
  ':path',
  ':status',
  'grpc-status',
  'traceparent',
  'content-type',
  'prefer',
];

interface Entry {
  readonly field: Field;
  readonly value: string;
}

const OTHER: Entry = { field: Field.Other, value: '' };
const entries = (field: Field, ...values: string[]): Entry[] => values.map((value) => ({ field, value }));

/** RFC 7541 appendix A, as far as it has fields that are read. */
const STATIC: readonly Entry[] = [
  OTHER,
  ...entries(Field.Authority, ''),
  ...entries(Field.Method, 'GET', 'POST'),
  ...entries(Field.Path, '/', '/index.html'),
  OTHER,
  OTHER,
  ...entries(Field.Status, '200', '204', '206', '304', '400', '404', '500'),
  ...Array<Entry>(16).fill(OTHER),
  ...entries(Field.ContentType, ''),
];

const enum Table {
  FirstDynamic = 62,
  SmallestEntry = 32,
  DefaultSize = 4096,
  LargestSize = 65_536,
}

function sizeOf(entry: Entry): number {
  return entry === OTHER ? 8 : 64 + entry.value.length;
}

const text = Buffer.alloc(MAX_TARGET_LENGTH);
const values = NAMES.map(() => '');

/**
 * Decodes one direction's header blocks. An encoder never refers to an entry that it has evicted, so
 * sizes need no tracking: it is enough to keep as many of the newest entries as could fit. For the same
 * reason the table mends itself after a loss, and an entry from before that is only unknown.
 */
export class HpackDecoder {
  /** By Field, empty where the block had none. They hold until any decoder reads another block. */
  readonly values: string[] = values;
  /** Roughly the memory that the table takes. */
  size = 0;
  /** Oldest first. */
  private readonly dynamic: Entry[] = [];
  private capacity = Table.DefaultSize / Table.SmallestEntry;
  private at = 0;

  /** False if the block is malformed. */
  decode(bytes: Buffer, start: number, end: number): boolean {
    this.values.fill('');
    for (this.at = start; this.at < end;) {
      const first = bytes[this.at];
      if (first & 0x80) {
        const { field, value } = this.entry(this.integer(bytes, end, 0x7f));
        this.values[field] = value;
      } else if (first & 0x40) this.insert(this.literal(bytes, end, 0x3f));
      else if (first & 0x20) {
        const size = Math.min(this.integer(bytes, end, 0x1f), Table.LargestSize);
        this.capacity = Math.ceil(size / Table.SmallestEntry);
      } else this.literal(bytes, end, 0x0f);
    }
    return this.at === end;
  }

  forget(): void {
    this.dynamic.length = this.size = 0;
  }

  private entry(index: number): Entry {
    if (index < Table.FirstDynamic) return index < STATIC.length ? STATIC[index] : OTHER;
    const position = this.dynamic.length - 1 - (index - Table.FirstDynamic);
    return position >= 0 ? this.dynamic[position] : OTHER;
  }

  private insert(entry: Entry): void {
    const { dynamic, capacity } = this;
    this.size += sizeOf(entry);
    if (dynamic.push(entry) <= 2 * capacity) return;
    for (const evicted of dynamic.splice(0, dynamic.length - capacity)) this.size -= sizeOf(evicted);
  }

  private literal(bytes: Buffer, end: number, mask: number): Entry {
    const index = this.integer(bytes, end, mask);
    const field: Field =
      index > 0
        ? this.entry(index).field
        : Math.max(Field.Other, NAMES.indexOf(this.string(bytes, end, true)));
    const value = (this.values[field] = this.string(bytes, end, field !== Field.Other));
    return field === Field.Other ? OTHER : { field, value };
  }

  private string(bytes: Buffer, end: number, wanted: boolean): string {
    const isHuffman = this.at < end && bytes[this.at] >= 0x80;
    const length = this.integer(bytes, end, 0x7f);
    const start = this.at;
    this.at += length;
    if (!wanted || this.at > end) return '';
    if (isHuffman) return text.toString('latin1', 0, decodeHuffman(bytes, start, this.at, text));
    return bytes.toString('latin1', start, start + Math.min(length, text.length));
  }

  /** RFC 7541 §5.1. One that is cut off or absurd leaves the position beyond the end. */
  private integer(bytes: Buffer, end: number, mask: number): number {
    if (this.at < end) {
      let value = bytes[this.at++] & mask;
      if (value < mask) return value;
      for (let shift = 0; shift <= 21 && this.at < end; shift += 7) {
        const byte = bytes[this.at++];
        value += (byte & 0x7f) << shift;
        if (byte < 0x80) return value;
      }
    }
    this.at = end + 1;
    return 0;
  }
}
