import { Part } from '../records/account';
import type { Activity } from '../tables/response-time/statistics/activity';
import { mergeStats, TransactionStats } from '../tables/response-time/statistics/transaction-stats';
import type { AccountSeconds, Window } from './model';
import { inSeconds } from './seconds';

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

export function meanAccount(stats: Float64Array): AccountSeconds | null {
  return stats[TransactionStats.Accounts] === 0
    ? null
    : accountSeconds(stats.subarray(TransactionStats.FirstPart), stats[TransactionStats.Accounts]);
}

export function overallAccount({ applications }: Activity, window: Window): AccountSeconds | null {
  const sum = new Float64Array(TransactionStats.Length);
  for (const application of applications.all) mergeStats(sum, 0, application.stats(window), 0);
  return meanAccount(sum);
}
