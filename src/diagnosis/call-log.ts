import type { SessionFacts } from '../records/session';
import type { Address } from '../util/address';
import type { Micros } from '../util/time';
import { slotOfHost } from './host-slots';

export const NO_CALL = -1;

/** Both are powers of two. Hosts that share a slot share its list. */
const HOST_SLOTS = 4096;
const MOST_CALLS = 8192;

/** The latest answered requests in a ring, linked by the host that made them. A call is known by its place. */
export class CallLog {
  private readonly sessions = new Array<SessionFacts | undefined>(MOST_CALLS).fill(undefined);
  private readonly starts = new Float64Array(MOST_CALLS);
  private readonly ends = new Float64Array(MOST_CALLS);
  /** The latest end of this call and of those before it in its list, which are not quite in order. */
  private readonly horizons = new Float64Array(MOST_CALLS);
  /** Links are serial numbers, so that one to an overwritten call shows. */
  private readonly previous = new Float64Array(MOST_CALLS);
  private readonly latest = new Float64Array(HOST_SLOTS).fill(-Infinity);
  private readonly isServer = new Uint8Array(HOST_SLOTS);
  private count = 0;

  /** Only servers' calls are logged, as those of plain clients would soon overwrite them. */
  noteServer(server: Address): void {
    this.isServer[slotOfHost(server, HOST_SLOTS)] = 1;
  }

  add(session: SessionFacts, start: Micros, end: Micros): void {
    const host = slotOfHost(session.client, HOST_SLOTS);
    if (!this.isServer[host]) return;
    const later = this.find(this.latest[host], end);
    const call = this.count % MOST_CALLS;
    this.horizons[call] = later === NO_CALL ? end : this.horizons[later];
    this.sessions[call] = session;
    this.starts[call] = start;
    this.ends[call] = end;
    this.previous[call] = this.latest[host];
    this.latest[host] = this.count++;
  }

  /** Starts the list of a server's calls. It stops where none is left that ended after `since`. */
  latestOf(server: Address, since: Micros): number {
    return this.find(this.latest[slotOfHost(server, HOST_SLOTS)], since);
  }

  before(call: number, since: Micros): number {
    let earlier = this.find(this.previous[call], since);
    while (earlier !== NO_CALL && !this.sessions[earlier]) {
      this.previous[call] = this.previous[earlier];
      earlier = this.find(this.previous[call], since);
    }
    return earlier;
  }

  remove(call: number): void {
    this.sessions[call] = undefined;
  }

  /** Undefined once the call has been removed. */
  session(call: number): SessionFacts | undefined {
    return this.sessions[call];
  }

  start(call: number): Micros {
    return this.starts[call];
  }

  end(call: number): Micros {
    return this.ends[call];
  }

  duration(call: number): Micros {
    return this.ends[call] - this.starts[call];
  }

  private find(serial: number, since: Micros): number {
    if (serial < this.count - MOST_CALLS) return NO_CALL;
    const call = serial % MOST_CALLS;
    return this.horizons[call] >= since ? call : NO_CALL;
  }
}
