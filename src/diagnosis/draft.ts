import { type TimeByWait, Wait } from '../flows/waits';
import { noAccount, Part } from '../records/account';
import type { Micros } from '../util/time';

/** By Wait. */
const PART_OF_WAIT: readonly Part[] = [
  Part.Path,
  Part.Queue,
  Part.Loss,
  Part.ClientStall,
  Part.ServerStall,
  Part.Processing,
  Part.ServerStall,
  Part.ClientStall,
  Part.Unknown,
];

/** An account that is being drawn up, and what it takes to judge it. */
export class Draft {
  /** By Part. */
  readonly parts: Micros[] = noAccount();
  /** From the probe to that end and back, or 0 if that is not known. */
  clientRoundTrip: Micros = -0;
  serverRoundTrip: Micros = -0;
  /** The part of `Unknown` that the client may not have been waiting through. */
  mayBeIdle: Micros = -0;
  /** The part of `Path` that may in truth be an end's own time. */
  unmeasuredPath: Micros = -0;
  /** The time that set-up and slow start are entitled to. */
  extraRoundTrips: Micros = -0;
  /** The part of the stalls that is the rhythm of a sender's writes. */
  briefPauses: Micros = -0;

  get roundTrip(): Micros {
    return this.clientRoundTrip + this.serverRoundTrip;
  }

  add(spent: TimeByWait): void {
    for (let wait = 0; wait < Wait.Count; wait++) this.parts[PART_OF_WAIT[wait]] += spent[wait];
  }

  /** Moves as much of `amount` as there is, and returns how much that was. */
  move(from: Part, to: Part, amount: Micros): Micros {
    const moved = Math.min(amount, this.parts[from]);
    this.parts[from] -= moved;
    this.parts[to] += moved;
    return moved;
  }

  /** Takes time away from whoever had it, for want of proof that anyone was waiting. */
  doubt(part: Part, amount: Micros): void {
    this.mayBeIdle += this.move(part, Part.Unknown, amount);
  }

  /** Adds the time before the first request. `handshakes` is how many round trips of its transit were needed. */
  addSetUp(setUp: TimeByWait, handshakes: number): void {
    this.add(setUp);
    const needed = this.move(
      Part.Queue,
      Part.Path,
      Math.min(setUp[Wait.Transit], handshakes * this.roundTrip),
    );
    this.extraRoundTrips += needed + setUp[Wait.RoundTrip];
    // A server that takes no more connections has closed its door, not stalled in a message.
    this.move(Part.ServerStall, Part.Processing, setUp[Wait.ServerWindow]);
  }
}
