// An account by party, for the terminal and the browser alike.
import { PARTS, type Party } from '../records/account';
import type { AccountSeconds } from './model';

export function partySeconds(account: AccountSeconds, party: Party): number {
  return PARTS.reduce((sum, part) => sum + (part.party === party ? account[part.key] : 0), 0);
}

/** All but the requested waits. */
export function delaySeconds(account: AccountSeconds): number {
  return PARTS.reduce((sum, { party, key }) => sum + (party === 'none' ? 0 : account[key]), 0);
}
