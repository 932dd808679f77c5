import { Part } from '../records/account';
import type { SessionFacts } from '../records/session';
import type { Timing } from '../records/timing';
import type { TransactionFacts } from '../records/transaction';
import { type Micros, Time } from '../util/time';
import { slotOfHost } from './host-slots';

const SLOTS = 256;
/** About the time after which a SYN is sent again (RFC 6298). */
export const HANG: Micros = 900 * Time.Millisecond;

interface Hang {
  readonly session: SessionFacts;
  readonly from: Micros;
  readonly to: Micros;
}

/**
 * Remembers when each server last kept a request waiting for long. From afar, a SYN that a full accept
 * queue has dropped looks like a lost one, and only this tells them apart. A direct-mapped cache.
 */
export class HungServers {
  private readonly hangs = new Array<Hang | undefined>(SLOTS).fill(undefined);

  /** The account must be without the set-up. */
  note({ session, requestEnd }: TransactionFacts, { account, responseStart }: Timing): void {
    if (account[Part.Processing] + account[Part.Dependency] >= HANG)
      this.hangs[slotOfHost(session.server, SLOTS)] = { session, from: requestEnd, to: responseStart };
  }

  wasHung({ server, serverPort }: SessionFacts, time: Micros): boolean {
    const hang = this.hangs[slotOfHost(server, SLOTS)];
    if (!hang || time < hang.from || time > hang.to) return false;
    return hang.session.serverPort === serverPort && hang.session.server.equals(server);
  }
}
