import type { ClassRule } from '../config/sections/response-time/rtm';
import { hasConditions, matchesClassRule } from '../records/class-rules';
import type { TransactionFacts } from '../records/transaction';
import type { Micros } from '../util/time';

/** When a transaction is slow: after its class's own threshold, which applies outside TCP too, or the default. */
export function slowAfterOf(
  { session, application, hostName }: TransactionFacts,
  classes: readonly ClassRule[],
  byDefault: Micros,
): Micros {
  if (classes.length === 0) return byDefault;
  const { name } =
    classes.find((rule) => hasConditions(rule) && matchesClassRule(rule, session, application, hostName)) ??
    application;
  return (
    classes.find((rule) => rule.name === name && rule.delay_threshold !== undefined)?.delay_threshold ??
    byDefault
  );
}
