import type { Session } from '../protocols/framework/session';
import type { Transaction } from '../protocols/framework/transaction';
import { type Micros, Time } from '../util/time';
import { slotOfHost } from './host-slots';

const SLOTS = 256;
/** About the time after which a SYN is sent again (RFC 6298). */
export const HANG: Micros = 900 * Time.Millisecond;

interface Hang {
  readonly session: Session;
  readonly from: Micros;
  readonly to: Micros;
}

/**
 * Remembers when each server last kept a request waiting for long. From afar, a SYN that a full accept
 * queue has dropped looks like a lost one, and only this tells them apart. A direct-mapped cache.
 */
export class HungServers {
  private readonly hangs = new Array<Hang | undefined>(SLOTS).fill(undefined);

  /** For a request that its server has taken `processing` to begin to answer. */
  note({ session, requestEnd, responseStart }: Transaction, processing: Micros): void {
    if (processing >= HANG)
      this.hangs[slotOfHost(session.server, SLOTS)] = { session, from: requestEnd, to: responseStart };
  }

  wasHung({ server, serverPort }: Session, time: Micros): boolean {
    const hang = this.hangs[slotOfHost(server, SLOTS)];
    if (!hang || time < hang.from || time > hang.to) return false;
    return hang.session.serverPort === serverPort && hang.session.server.equals(server);
  }
}
