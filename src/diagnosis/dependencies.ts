import { type Micros, Time } from '../common/time';
import type { Session } from '../protocols/core/session';
import type { Transaction } from '../protocols/core/transaction';
import { slotOfHost } from './host-slots';

const enum Limit {
  /** Hosts that share a slot share its calls' room. A call is needed only until its caller has answered. */
  Slots = 256,
  /** A power of two. */
  CallsPerSlot = 8,
  /** A busy host makes so many shorter calls that some fall within any wait by chance. */
  ShortestCall = 5 * Time.Millisecond,
}

/**
 * Finds the time that a server spent waiting on calls of its own: those that it began after a request
 * came in and that were answered before it answered. Each call explains one request at most.
 */
export class Dependencies {
  private readonly sessions = new Array<Session | undefined>(Limit.Slots * Limit.CallsPerSlot).fill(
    undefined,
  );
  private readonly starts = new Float64Array(this.sessions.length);
  private readonly ends = new Float64Array(this.sessions.length);
  /** For each slot, the place that the next call takes. */
  private readonly next = new Uint8Array(Limit.Slots);

  /** Notes that the session's client has waited from `start` to `end`. */
  noteCall(session: Session, start: Micros, end: Micros): void {
    if (end - start < Limit.ShortestCall) return;
    const slot = slotOfHost(session.client, Limit.Slots);
    const at = slot * Limit.CallsPerSlot + (this.next[slot]++ & (Limit.CallsPerSlot - 1));
    this.sessions[at] = session;
    this.starts[at] = start;
    this.ends[at] = end;
  }

  /** For a request whose response has just begun. Its session is that of the longest call. */
  claim({ session, requestEnd, responseStart }: Transaction): Transaction['dependency'] {
    if (responseStart - requestEnd < Limit.ShortestCall) return undefined;
    const first = slotOfHost(session.server, Limit.Slots) * Limit.CallsPerSlot;
    const longest = this.longestCall(first, session, requestEnd, responseStart);
    if (longest < 0) return undefined;
    return {
      session: this.sessions[longest]!,
      wait: this.claimWithin(first, session, requestEnd, responseStart),
    };
  }

  /** Takes the longest call, then those before and after it. Calls that overlap it were for other requests. */
  private claimWithin(first: number, asked: Session, from: Micros, to: Micros): Micros {
    const call = this.longestCall(first, asked, from, to);
    if (call < 0) return 0;
    const [start, end] = [this.starts[call], this.ends[call]];
    this.sessions[call] = undefined;
    return (
      end - start + this.claimWithin(first, asked, from, start) + this.claimWithin(first, asked, end, to)
    );
  }

  private longestCall(first: number, asked: Session, from: Micros, to: Micros): number {
    const { sessions, starts, ends } = this;
    let longest = -1;
    for (let at = first; at < first + Limit.CallsPerSlot; at++) {
      if (starts[at] < from || ends[at] > to || !isCallOf(sessions[at], asked)) continue;
      if (longest < 0 || ends[at] - starts[at] > ends[longest] - starts[longest]) longest = at;
    }
    return longest;
  }
}

/** On loopback every request comes from its own server's address, so one to the same service is no call of its. */
function isCallOf(call: Session | undefined, asked: Session): boolean {
  if (!call?.client.equals(asked.server)) return false;
  return call.serverPort !== asked.serverPort || !call.server.equals(asked.server);
}
