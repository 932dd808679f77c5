import { copyWords } from '../../../store/copy-words';
import { HashRows, Slot } from '../../../store/hash-rows';
import type { Pins, SeriesKind } from '../../../store/series-budget';
import { DirectionField } from '../batch';

export const OTHER = 'other';

/** The series of one key. Of a pair, `sent` is what the first of its labels sent to the second. */
export class Counts {
  sentFrames = 0;
  sentBytes = 0;
  receivedFrames = 0;
  receivedBytes = 0;

  constructor(readonly labels: readonly string[]) {}

  send(frames: number, bytes: number): void {
    this.sentFrames += frames;
    this.sentBytes += bytes;
  }

  /** Adds the directions of a batch's row that start at `sent` and `received`. */
  addDirections(directions: Float64Array, sent: number, received: number): void {
    this.send(directions[sent + DirectionField.Frames], directions[sent + DirectionField.Octets]);
    this.receivedFrames += directions[received + DirectionField.Frames];
    this.receivedBytes += directions[received + DirectionField.Octets];
  }
}

export function countsKind(
  name: string,
  keyWords: number,
  labelCount: number,
  labelsOf: (key: Int32Array) => string[],
): SeriesKind<Counts> {
  return {
    name,
    keyWords,
    create: (key) => new Counts(key ? labelsOf(key) : Array<string>(labelCount).fill(OTHER)),
    merge(other, leaving) {
      other.send(leaving.sentFrames, leaving.sentBytes);
      other.receivedFrames += leaving.receivedFrames;
      other.receivedBytes += leaving.receivedBytes;
    },
  };
}

export function pinsOf(keys: readonly Int32Array[]): Pins | undefined {
  if (keys.length === 0) return undefined;
  const words = keys[0].length;
  const rows = new HashRows(keys.length, words, words + (words % 2));
  const isPinned: Pins = (key) => {
    copyWords(rows.key, 0, key, 0, words);
    return rows.find() !== Slot.None;
  };
  for (const key of keys) if (!isPinned(key)) rows.insert();
  return isPinned;
}
