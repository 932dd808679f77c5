import type { RequestedWaitRule } from '../config/sections/diagnosis';
import { Requested } from '../records/timing';
import type { TrackedTransaction } from '../protocols/framework/tracked-transaction';
import { Doubt } from '../protocols/framework/transaction';
import { matchesHostName } from '../records/applications';
import { Outcome } from '../records/outcome';

function pathOf(target: string): string {
  return target.startsWith('/') ? target : target.replace(/^https?:\/\/[^/]*/i, '');
}

function matches(
  rule: RequestedWaitRule,
  { application, session, hostName, target }: TrackedTransaction,
): boolean {
  if (rule.application !== undefined && rule.application !== application.name) return false;
  if (rule.server !== undefined && !rule.server.contains(session.server)) return false;
  if (rule.host_name !== undefined && !matchesHostName(rule.host_name, hostName)) return false;
  return rule.path === undefined || pathOf(target).startsWith(rule.path);
}

/** What the protocol says that the client asked to wait for, or what the configuration does. */
export function requestedWait(
  transaction: TrackedTransaction,
  rules: readonly RequestedWaitRule[],
): Requested {
  for (const rule of rules) if (matches(rule, transaction)) return Requested.LongPoll;
  return transaction.requested;
}

/** Silence is no failure where the client asked for it or may have asked for nothing, and neither is leaving. */
export function outcomeOf(transaction: TrackedTransaction, requested: Requested): Outcome {
  const { outcome, responded, clientLeft, doubts } = transaction;
  const mayGoUnanswered = requested !== Requested.Nothing || (doubts & Doubt.Pairing) !== 0;
  if (!mayGoUnanswered) return outcome;
  if (outcome === Outcome.Timeout) return Outcome.Abandoned;
  if (outcome === Outcome.Aborted && clientLeft) return responded ? Outcome.Success : Outcome.Abandoned;
  return outcome;
}
