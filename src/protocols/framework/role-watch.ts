import { type Micros, Time } from '../../util/time';

const enum Limit {
  Silence = 100 * Time.Millisecond,
  /** By how many silences the supposed server must lead before the roles are swapped. */
  Swap = 2,
  /** By how many the client must lead before they are settled. */
  Settled = 8,
  /** Turns without any such lead, after which the ports are believed. */
  Turns = 32,
}

/**
 * Checks roles that only the ports suggest, on a connection that was joined midway. The client is the end
 * that breaks the silences, and the server the one that speaks straight after it.
 */
export class RoleWatch {
  /** Silences that the client has broken, less those that the server has. */
  private lead = 0;
  private turns = 0;
  private clientSpokeLast: boolean | undefined = undefined;
  private spokenAt: Micros = 0.5;
  private clientBrokeSilence = false;

  get isSettled(): boolean {
    return this.lead >= Limit.Settled || this.turns >= Limit.Turns;
  }

  /** Whether the client's latest message may in truth be a response. */
  get isInDoubt(): boolean {
    return this.lead <= 0 && !this.clientBrokeSilence;
  }

  /** Takes each chunk, and returns whether its sender has turned out to be the client. */
  swaps(fromClient: boolean, time: Micros): boolean {
    const breaksSilence = this.clientSpokeLast !== undefined && time - this.spokenAt >= Limit.Silence;
    const startsTurn = fromClient !== this.clientSpokeLast;
    this.clientSpokeLast = fromClient;
    this.spokenAt = time;
    if (!startsTurn) return false;
    if (fromClient) {
      this.turns++;
      this.clientBrokeSilence = breaksSilence;
      if (breaksSilence) this.lead++;
    } else if (breaksSilence && !this.clientBrokeSilence) this.lead--;
    if (this.lead > -Limit.Swap) return false;
    this.lead = Limit.Swap;
    this.clientSpokeLast = this.clientBrokeSilence = true;
    return true;
  }
}
