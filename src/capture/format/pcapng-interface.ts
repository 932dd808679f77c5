import type { Frame } from '../frame';

const enum InterfaceOption {
  TimeResolution = 9,
  FcsLength = 13,
  TimeOffset = 14,
}

/** isb_ifdrop and isb_osdrop: frames lost by the interface, and by the operating system. */
const DROP_OPTIONS = [5, 7];

/** Where the value of the first option with this code and length starts, or -1. */
export function findOption(
  view: DataView,
  start: number,
  end: number,
  littleEndian: boolean,
  code: number,
  length: number,
): number {
  for (let at = start; at + 4 + length <= end;) {
    const foundCode = view.getUint16(at, littleEndian);
    const foundLength = view.getUint16(at + 2, littleEndian);
    if (foundCode === 0) break;
    if (foundCode === code && foundLength === length) return at + 4;
    at += 4 + ((foundLength + 3) & ~3);
  }
  return -1;
}

/** What an Interface Description Block says about the frames that refer to it. */
export class PcapngInterface {
  readonly linkType: number;
  readonly snapLength: number;
  readonly fcsLength: number;
  private readonly unitsPerSecond: number;
  private readonly exactUnitsPerSecond: bigint;
  private readonly offsetSeconds: bigint;
  // The upper half of a timestamp changes every few seconds at most, so its share is worked out once.
  private high = -1;
  private highSeconds = 0;
  private highUnits = 0;
  private readonly drops = DROP_OPTIONS.map(() => 0);

  /** `start` and `end` enclose the block's body. */
  constructor(view: DataView, start: number, end: number, littleEndian: boolean) {
    const option = (code: number, length: number): number =>
      findOption(view, start + 8, end, littleEndian, code, length);
    this.linkType = view.getUint16(start, littleEndian);
    this.snapLength = view.getUint32(start + 4, littleEndian) || Infinity;

    const fcsAt = option(InterfaceOption.FcsLength, 1);
    const fcs = fcsAt < 0 ? 0 : view.getUint8(fcsAt);
    // The format's text says bits and its example says bytes, so writers do both.
    this.fcsLength = fcs < 8 ? fcs : fcs >> 3;

    const resolutionAt = option(InterfaceOption.TimeResolution, 1);
    const resolution = resolutionAt < 0 ? 6 : view.getUint8(resolutionAt);
    this.exactUnitsPerSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
    this.unitsPerSecond = Number(this.exactUnitsPerSecond);

    const offsetAt = option(InterfaceOption.TimeOffset, 8);
    this.offsetSeconds = offsetAt < 0 ? 0n : view.getBigInt64(offsetAt, littleEndian);
  }

  stamp(frame: Frame, high: number, low: number): void {
    if (high !== this.high) this.rebase(high);
    const { unitsPerSecond } = this;
    const units = this.highUnits + low;
    const seconds = Math.floor(units / unitsPerSecond);
    frame.seconds = this.highSeconds + seconds;
    frame.nanoseconds =
      Math.min((units - seconds * unitsPerSecond) * (1e9 / unitsPerSecond), 999_999_999) | 0;
  }

  /**
   * The frames lost since the statistics block before, whose counts run from the start of the section.
   * `start` and `end` enclose the options.
   */
  takeDrops(view: DataView, start: number, end: number, littleEndian: boolean): number {
    let added = 0;
    DROP_OPTIONS.forEach((code, kind) => {
      const at = findOption(view, start, end, littleEndian, code, 8);
      const total = at < 0 ? 0 : Number(view.getBigUint64(at, littleEndian));
      // All ones stands for an unknown count.
      if (total <= this.drops[kind] || !Number.isSafeInteger(total)) return;
      added += total - this.drops[kind];
      this.drops[kind] = total;
    });
    return added;
  }

  private rebase(high: number): void {
    const units = BigInt(high) << 32n;
    this.high = high;
    this.highSeconds = Number(units / this.exactUnitsPerSecond + this.offsetSeconds);
    this.highUnits = Number(units % this.exactUnitsPerSecond);
  }
}
