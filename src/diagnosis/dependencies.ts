import type { SessionFacts } from '../records/session';
import type { Response } from '../records/transaction';
import { type Micros, Time } from '../util/time';
import { CallLog, NO_CALL } from './call-log';

const enum Search {
  /** Calls that are looked at for one request. */
  Calls = 512,
  /** A connection that is idle for longer between its calls is not in a loop. */
  LoopPause = 20 * Time.Millisecond,
}

/** A call that a server made before it answered, and how long it waited on such calls. */
export interface Dependency {
  readonly session: SessionFacts;
  readonly wait: Micros;
}

/**
 * Finds the time that a server spent waiting on calls of its own: those that it began after a request
 * came in and that were answered before it answered. Each call explains one request at most.
 */
export class Dependencies {
  private readonly log = new CallLog();
  /** The calls that the current request waited for, latest first. None overlaps another. */
  private chain: number[] = [];

  noteRequest({ server }: SessionFacts): void {
    this.log.noteServer(server);
  }

  /** Notes that the session's client has waited from `start` to `end`. */
  noteCall(session: SessionFacts, start: Micros, end: Micros): void {
    this.log.add(session, start, end);
  }

  /** For a request whose response has just begun. Its critical path is followed back from that response. */
  claim({ session, requestEnd, responseStart }: Response): Dependency | undefined {
    const { log } = this;
    const since = requestEnd - Search.LoopPause;
    let call = log.latestOf(session.server, since);
    for (let left = Search.Calls; call !== NO_CALL && left > 0; call = log.before(call, since), left--) {
      if (log.end(call) > responseStart || !isCallOf(log.session(call), session)) continue;
      if (log.start(call) >= requestEnd) this.extendChain(call);
      else this.dropLoop(call);
    }
    return this.chain.length > 0 ? this.takeChain() : undefined;
  }

  /** Calls that overlap were made for different requests, or side by side. A much longer one displaces the others. */
  private extendChain(call: number): void {
    const { log, chain } = this;
    let kept = chain.length;
    let displaced = 0;
    while (kept > 0 && log.start(chain[kept - 1]) < log.end(call)) displaced += log.duration(chain[--kept]);
    if (log.duration(call) <= 2 * displaced) return;
    chain.length = kept;
    chain.push(call);
  }

  /** A connection that was making calls back to back before the request came belongs to some background job. */
  private dropLoop(earlier: number): void {
    const { log } = this;
    const first = this.chain.at(-1);
    const loop = log.session(earlier)!;
    if (first === undefined || !isSameSession(log.session(first)!, loop)) return;
    const pause = log.start(first) - log.end(earlier);
    if (pause >= 0 && pause <= Math.min(Search.LoopPause, 2 * log.duration(earlier)))
      this.chain = this.chain.filter((call) => !isSameSession(log.session(call)!, loop));
  }

  /** Names the service with most of the wait, by a weighted majority vote. */
  private takeChain(): Dependency {
    const { log, chain } = this;
    let session = log.session(chain[0])!;
    let [wait, lead] = [0, 0];
    for (const call of chain) {
      const [called, duration] = [log.session(call)!, log.duration(call)];
      wait += duration;
      lead += isSameService(called, session) ? duration : -duration;
      if (lead < 0) [session, lead] = [called, -lead];
      log.remove(call);
    }
    chain.length = 0;
    return { session, wait };
  }
}

function isSameService(a: SessionFacts, b: SessionFacts): boolean {
  return a.serverPort === b.serverPort && a.server.equals(b.server);
}

/** For two of one client. A session that has been described twice is two objects. */
function isSameSession(a: SessionFacts, b: SessionFacts): boolean {
  return a.serial === b.serial && a.clientPort === b.clientPort && isSameService(a, b);
}

/** On loopback every request comes from its own server's address, so one to the same service is no call of its. */
function isCallOf(call: SessionFacts | undefined, asked: SessionFacts): boolean {
  return call !== undefined && call.client.equals(asked.server) && !isSameService(call, asked);
}
