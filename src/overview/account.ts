import { PARTS } from '../records/account';
import type { Activity } from '../tables/response-time/statistics/activity';
import { mergeStats, TransactionStats } from '../tables/response-time/statistics/transaction-stats';
import type { AccountSeconds, Window } from './model';
import { inSeconds } from './seconds';

export function accountSeconds(parts: ArrayLike<number>, transactions: number = 1): AccountSeconds {
  const means = PARTS.map(({ key }, part) => [key, inSeconds(parts[part] / transactions) || 0]);
  return Object.fromEntries(means) as AccountSeconds;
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
