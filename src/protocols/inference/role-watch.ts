import type { Micros } from '../../util/time';
import { Roles } from './thresholds';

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
    return this.lead >= Roles.Settled || this.turns >= Roles.Turns;
  }

  /** Whether the client's latest message may in truth be a response. */
  get isInDoubt(): boolean {
    return this.lead <= 0 && !this.clientBrokeSilence;
  }

  /** Takes each chunk, and returns whether its sender has turned out to be the client. */
  swaps(fromClient: boolean, time: Micros): boolean {
    const breaksSilence = this.clientSpokeLast !== undefined && time - this.spokenAt >= Roles.Silence;
    const startsTurn = fromClient !== this.clientSpokeLast;
    this.clientSpokeLast = fromClient;
    this.spokenAt = time;
    if (!startsTurn) return false;
    if (fromClient) {
      this.turns++;
      this.clientBrokeSilence = breaksSilence;
      if (breaksSilence) this.lead++;
    } else if (breaksSilence && !this.clientBrokeSilence) this.lead--;
    if (this.lead > -Roles.Swap) return false;
    this.lead = Roles.Swap;
    this.clientSpokeLast = this.clientBrokeSilence = true;
    return true;
  }
}
