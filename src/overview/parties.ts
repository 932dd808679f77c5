// An account by party, for the terminal and the browser alike.
import type { AccountSeconds } from './model';

export function networkSeconds(account: AccountSeconds): number {
  return account.network_path_seconds + account.network_queue_seconds + account.network_loss_seconds;
}

export function serverSeconds(account: AccountSeconds): number {
  return account.server_processing_seconds + account.server_stall_seconds + account.server_dependency_seconds;
}

/** All but the requested waits. */
export function delaySeconds(account: AccountSeconds): number {
  return (
    networkSeconds(account) + serverSeconds(account) + account.client_stall_seconds + account.unknown_seconds
  );
}
