import type { Chunk } from '../../flows/listener';
import { readDecimal } from '../framework/ascii';
import { LineReader } from '../framework/line-reader';
import { HeldArrival } from '../parsing/held-arrival';
import { isLetter } from '../parsing/words';

export const enum Step {
  /** The chunk has run out, or nothing of note was read. */
  More,
  /** The value's first words are known. It may have ended too. */
  Head,
  /** The rest of the value has been read. */
  End,
  Malformed,
}

const LONGEST_LINE = 64;
const LONGEST_WORD = 20;
const HEAD_WORDS = 3;

const SIMPLE_TYPES = '+-:_#,(';
const BULK_TYPES = '$=!';
const AGGREGATE_TYPES = '*~>%|';
export const TYPES = SIMPLE_TYPES + BULK_TYPES + AGGREGATE_TYPES;
const LINE_ENDING = 2;
const ERROR_CODE = /^-([A-Z]{2,20})( |$)/;

function mix(hash: number, byte: number): number {
  return (Math.imul(hash, 131) + (byte | 0x20)) & 0x3fff_ffff;
}

/** Words are known by a hash that ignores case, so that none is ever copied. */
export function hashOf(word: string): number {
  return Buffer.from(word).reduce(mix, 0);
}

/** Finds the ends of RESP2 and RESP3 values. It counts the elements that are due, so depth costs nothing. */
export class ValueReader {
  /** The value's first character, or a space for an inline command. */
  type = '';
  /** The byte after that. */
  initial = 0;
  /** The first word of a simple error, such as WRONGTYPE. */
  errorCode = '';
  /** Hashes of the first elements. */
  readonly words = [0, 0, 0];
  /** The packets up to the end of the head. */
  readonly head = new HeldArrival();
  inHead = true;
  private elementsDue = 0;
  private wordCount = 0;
  private bulkLeft = 0;
  private hashing = false;
  private readonly line = new LineReader(LONGEST_LINE);

  constructor(private readonly takesInline: boolean) {}

  get betweenValues(): boolean {
    return this.elementsDue === 0 && this.line.partialLength === 0;
  }

  read(chunk: Chunk): Step {
    if (this.betweenValues) {
      this.head.held = false;
      this.inHead = true;
    }
    if (this.inHead) this.head.add(chunk);
    if (this.bulkLeft > 0) return this.readBulk(chunk);
    return this.line.read(chunk) ? this.takeLine() : Step.More;
  }

  absorbs(length: number): boolean {
    if (length >= this.bulkLeft) return false;
    this.bulkLeft -= length;
    return true;
  }

  forget(): void {
    this.elementsDue = this.bulkLeft = this.line.partialLength = 0;
  }

  private takeLine(): Step {
    const { bytes, start, end } = this.line;
    if (start === end) return this.elementsDue === 0 ? Step.More : Step.Malformed;
    const type = String.fromCharCode(bytes[start]);
    if (this.elementsDue === 0) {
      this.elementsDue = 1;
      this.wordCount = this.words[0] = this.words[1] = this.words[2] = 0;
      this.type = type;
      this.initial = end - start > 1 ? bytes[start + 1] : 0;
      this.errorCode = type === '-' ? (ERROR_CODE.exec(this.line.text())?.[1] ?? '') : '';
      if (this.takesInline && type !== '*') return this.takeInline();
    }
    const isBulk = BULK_TYPES.includes(type);
    if (!isBulk && !AGGREGATE_TYPES.includes(type))
      return SIMPLE_TYPES.includes(type) ? this.endElement() : Step.Malformed;
    if (end - start > 1 && bytes[start + 1] === 0x2d) return this.endElement(); // A length of -1 is null.
    const count = readDecimal(bytes, start + 1, end);
    if (count < 0) return Step.Malformed;
    if (isBulk) {
      this.bulkLeft = count + LINE_ENDING;
      this.hashing = this.inHead && count <= LONGEST_WORD;
      return this.inHead && !this.hashing ? this.endHead() : Step.More;
    }
    // Attributes come before an element, and are none themselves.
    this.elementsDue += type === '|' ? 2 * count + 1 : type === '%' ? 2 * count : count;
    return --this.elementsDue > 0 ? Step.More : this.endValue();
  }

  private takeInline(): Step {
    const { bytes, start, end } = this.line;
    if (!isLetter(bytes[start])) return Step.Malformed;
    for (let at = start; at < end && this.wordCount < HEAD_WORDS; at++) {
      if (bytes[at] === 0x20) this.wordCount++;
      else this.words[this.wordCount] = mix(this.words[this.wordCount], bytes[at]);
    }
    this.type = ' ';
    this.elementsDue = 0;
    return this.endValue();
  }

  private readBulk(chunk: Chunk): Step {
    const length = Math.min(this.bulkLeft, chunk.end - chunk.start);
    if (this.hashing) {
      const { words, wordCount } = this;
      const end = chunk.start + Math.min(length, this.bulkLeft - LINE_ENDING);
      for (let at = chunk.start; at < end; at++) words[wordCount] = mix(words[wordCount], chunk.bytes[at]);
    }
    chunk.start += length;
    return (this.bulkLeft -= length) > 0 ? Step.More : this.endElement();
  }

  private endElement(): Step {
    if (--this.elementsDue === 0) return this.endValue();
    return this.inHead && ++this.wordCount === HEAD_WORDS ? this.endHead() : Step.More;
  }

  private endValue(): Step {
    return this.inHead ? this.endHead() : Step.End;
  }

  private endHead(): Step {
    this.inHead = false;
    return Step.Head;
  }
}
