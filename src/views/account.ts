import { Part } from '../records/account';
import type { AccountSeconds } from './model';
import { inSeconds } from './seconds';
import { Tally } from './state/tally';

export function accountSeconds(parts: ArrayLike<number>, transactions: number = 1): AccountSeconds {
  const mean = (part: Part): number => inSeconds(parts[part] / transactions) || 0;
  return {
    network_path_seconds: mean(Part.Path),
    network_queue_seconds: mean(Part.Queue),
    network_loss_seconds: mean(Part.Loss),
    server_processing_seconds: mean(Part.Processing),
    server_stall_seconds: mean(Part.ServerStall),
    server_dependency_seconds: mean(Part.Dependency),
    client_stall_seconds: mean(Part.ClientStall),
    requested_seconds: mean(Part.Requested),
    unknown_seconds: mean(Part.Unknown),
  };
}

export function meanAccount(tally: Float64Array): AccountSeconds | null {
  return tally[Tally.Accounts] === 0
    ? null
    : accountSeconds(tally.subarray(Tally.FirstPart), tally[Tally.Accounts]);
}
