import type { ClassRule } from '../config/sections/response-time/rtm';
import type { Address } from '../util/address';
import { isInRanges } from '../util/number-range';
import type { Subnet } from '../util/subnet';
import { type Application, matchesHostName } from './applications';
import type { SessionFacts } from './session';

export function hasConditions(rule: ClassRule): boolean {
  const { applications, servers, clients, ports, vlans, dscps, host_names } = rule;
  return (applications ?? servers ?? clients ?? ports ?? vlans ?? dscps ?? host_names) !== undefined;
}

function isWithin(subnets: readonly Subnet[], address: Address): boolean {
  for (const subnet of subnets) if (subnet.contains(address)) return true;
  return false;
}

export function matchesClassRule(
  rule: ClassRule,
  session: SessionFacts,
  application: Application,
  hostName: string,
): boolean {
  if (rule.applications && !rule.applications.includes(application.name)) return false;
  if (rule.ports && !isInRanges(rule.ports, session.serverPort)) return false;
  if (rule.vlans && !isInRanges(rule.vlans, session.vlan)) return false;
  if (rule.dscps && !isInRanges(rule.dscps, session.dscp)) return false;
  if (rule.servers && !isWithin(rule.servers, session.server)) return false;
  if (rule.clients && !isWithin(rule.clients, session.client)) return false;
  if (!rule.host_names) return true;
  for (const pattern of rule.host_names) if (matchesHostName(pattern, hostName)) return true;
  return false;
}
