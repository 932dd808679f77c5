import { type Micros, Time } from '../../util/time';
import type { ClockRates } from './directory';

const enum Sequence {
  /** So many of the latest numbers are remembered, to tell a late packet from a copy. */
  Window = 32,
  /** Beyond these, the sender has started counting anew (RFC 3550 appendix A.1). */
  LongestDropout = 3000,
  LongestMisorder = 100,
}

/** The payload types that RFC 3551 §6 assigns, by clock rate. */
const STATIC_TYPES: readonly (readonly [number, readonly number[]])[] = [
  [8000, [0, 3, 4, 5, 7, 8, 9, 12, 13, 15, 18]],
  [11_025, [16]],
  [16_000, [6]],
  [22_050, [17]],
  [44_100, [10, 11]],
  [90_000, [14, 25, 26, 28, 31, 32, 33, 34]],
];
const STATIC_RATES: ClockRates = new Map(
  STATIC_TYPES.flatMap(([rate, types]) => types.map((type) => [type, rate])),
);

/** Loss and jitter of one RTP stream, as a receiver at the probe would count them. */
export class Reception {
  /** Copies of a packet count once. */
  received = 0;
  expected = 0;
  /** -1 until two packets with a known clock rate have come. */
  jitter: Micros = -1;
  firstTime: Micros = 0.5;
  lastTime: Micros = 0.5;
  rates: ClockRates | undefined = undefined;
  private highest = 0;
  /** Bit N is set if the packet N before the highest has come. */
  private window = 0;
  /** The number that would confirm a new start. */
  private restartAt = -1;
  private payloadType = -1;
  private rate = 0;
  private clockedRate = 0;
  private clockedTime: Micros = 0.5;
  private clockedTimestamp = 0;

  get lost(): number {
    return this.expected - this.received;
  }

  /** Of those, the ones among the latest numbers, which may only be late. */
  get lostLately(): number {
    let count = 0;
    for (let holes = ~this.window; holes !== 0; holes &= holes - 1) count++;
    return count;
  }

  add(sequence: number, timestamp: number, payloadType: number, time: Micros): void {
    const isNew = this.received === 0 ? this.start(sequence, time) : this.place(sequence, time);
    this.lastTime = time;
    if (!isNew) return;
    this.received++;
    if (payloadType !== this.payloadType) {
      this.payloadType = payloadType;
      this.rate = this.rates?.get(payloadType) ?? STATIC_RATES.get(payloadType) ?? 0;
    }
    if (this.rate > 0) this.clock(timestamp, time);
  }

  private start(sequence: number, time: Micros): true {
    if (this.received === 0) this.firstTime = time;
    this.highest = sequence;
    this.window = -1; // What came before the start is not missed.
    this.expected++;
    this.clockedRate = 0;
    return true;
  }

  /** False if the packet adds nothing. */
  private place(sequence: number, time: Micros): boolean {
    const step = ((sequence - this.highest) << 16) >> 16;
    if (step > 0 && (step < Sequence.LongestDropout || this.couldHaveMissed(step, time))) {
      this.highest = sequence;
      this.expected += step;
      this.window = step < Sequence.Window ? (this.window << step) | 1 : 1;
      return true;
    }
    if (step <= 0 && step > -Sequence.Window) {
      const before = this.window;
      return (this.window |= 1 << -step) !== before;
    }
    if (step < 0 && step >= -Sequence.LongestMisorder) return this.lost > 0;
    const confirmed = sequence === this.restartAt;
    this.restartAt = (sequence + 1) & 0xffff;
    return confirmed && this.start(sequence, time);
  }

  /** Whether the silence was long enough for so many packets, at about the stream's pace. */
  private couldHaveMissed(packets: number, time: Micros): boolean {
    const age = this.lastTime - this.firstTime;
    return age > 0 && 2 * (time - this.lastTime) * this.expected >= packets * age;
  }

  /** RFC 3550 §6.4.1. */
  private clock(timestamp: number, time: Micros): void {
    if (this.clockedRate === this.rate) {
      const sent = (((timestamp - this.clockedTimestamp) | 0) * Time.Second) / this.rate;
      const jitter = Math.max(0, this.jitter);
      this.jitter = jitter + (Math.abs(time - this.clockedTime - sent) - jitter) / 16;
    }
    this.clockedRate = this.rate;
    this.clockedTime = time;
    this.clockedTimestamp = timestamp;
  }
}
