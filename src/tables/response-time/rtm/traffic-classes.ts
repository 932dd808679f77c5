import type { Config } from '../../../config/schema';
import type { ClassRule } from '../../../config/sections/response-time/rtm';
import { type Application, matchesHostName } from '../../../records/applications';
import type { SessionFacts } from '../../../records/session';
import type { TransactionFacts } from '../../../records/transaction';
import type { Address } from '../../../util/address';
import { ConfigError } from '../../../util/errors';
import type { Subnet } from '../../../util/subnet';
import type { Micros } from '../../../util/time';
import type { ProbeContext } from '../../table';
import { applicationAt, isCurrent } from '../statistics/known-applications';

export const enum ClassNumber {
  /** Lower numbers are those of the built-in applications. */
  FirstConfigured = 1001,
  Limit = 10_000,
}

export interface TrafficClass {
  readonly number: number;
  readonly name: string;
  /** Set for the class that an application gets when the configuration does not name it. */
  application: Application | undefined;
  delayThreshold: Micros;
  /** The threshold is set for this class, and is not the default. */
  hasOwnThreshold: boolean;
  serviceLevel: number;
}

interface Rule {
  readonly conditions: ClassRule;
  readonly target: TrafficClass;
}

function hasConditions(rule: ClassRule): boolean {
  const { applications, servers, clients, ports, vlans, dscps, host_names } = rule;
  return (applications ?? servers ?? clients ?? ports ?? vlans ?? dscps ?? host_names) !== undefined;
}

function isWithin(subnets: readonly Subnet[], address: Address): boolean {
  for (const subnet of subnets) if (subnet.contains(address)) return true;
  return false;
}

function matches(
  rule: ClassRule,
  session: SessionFacts,
  application: Application,
  hostName: string,
): boolean {
  if (rule.applications && !rule.applications.includes(application.name)) return false;
  if (rule.ports && !rule.ports.includes(session.serverPort)) return false;
  if (rule.vlans && !rule.vlans.includes(session.vlan)) return false;
  if (rule.dscps && !rule.dscps.includes(session.dscp)) return false;
  if (rule.servers && !isWithin(rule.servers, session.server)) return false;
  if (rule.clients && !isWithin(rule.clients, session.client)) return false;
  if (!rule.host_names) return true;
  for (const pattern of rule.host_names) if (matchesHostName(pattern, hostName)) return true;
  return false;
}

/** Sorts TCP traffic into RTM's classes, for all sources. */
export class TrafficClasses {
  /** The classes that the configuration names. They exist before any traffic. */
  configured: TrafficClass[] = [];
  private rules: Rule[] = [];
  private readonly byName = new Map<string, TrafficClass>();
  private byApplication: (TrafficClass | undefined)[] = [];
  private nextNumber: number = ClassNumber.FirstConfigured;
  private lastSession: SessionFacts | undefined = undefined;
  private lastApplication: Application | undefined = undefined;
  private lastHostName = '';
  private lastClass: TrafficClass | undefined = undefined;

  constructor(private readonly probe: ProbeContext) {
    this.configure(probe.config);
  }

  classify(session: SessionFacts, application: Application, hostName: string): TrafficClass {
    if (this.rules.length === 0) return this.classOf(application);
    if (
      session !== this.lastSession ||
      application !== this.lastApplication ||
      hostName !== this.lastHostName
    ) {
      this.lastSession = session;
      this.lastApplication = application;
      this.lastHostName = hostName;
      this.lastClass = this.ruleFor(session, application, hostName)?.target ?? this.classOf(application);
    }
    return this.lastClass!;
  }

  /** The threshold that the configuration sets for a transaction's class. It applies outside TCP too. */
  ownThreshold({ session, application, hostName }: TransactionFacts): Micros | undefined {
    if (this.configured.length === 0) return undefined;
    const found = this.ruleFor(session, application, hostName)?.target ?? this.byName.get(application.name);
    return found?.hasOwnThreshold ? found.delayThreshold : undefined;
  }

  exists(trafficClass: TrafficClass): boolean {
    return this.byName.get(trafficClass.name) === trafficClass;
  }

  configure({ rtm }: Config): void {
    const { applications } = this.probe;
    rtm.classes.forEach((rule, position) => {
      const path = ['rtm', 'classes', position];
      rule.applications?.forEach((name, at) =>
        applicationAt([...path, 'applications', at], name, applications),
      );
      if (hasConditions(rule) || applications.find(rule.name)) return;
      throw new ConfigError(
        [...path, 'name'],
        `"${rule.name}" is no application, so the class needs a condition`,
      );
    });
    this.configured = [...new Set(rtm.classes.map(({ name }) => this.named(name)))];
    this.rules = rtm.classes
      .filter(hasConditions)
      .map((conditions) => ({ conditions, target: this.named(conditions.name) }));
    for (const trafficClass of this.byName.values()) {
      const application = applications.find(trafficClass.name);
      const isNeeded =
        this.configured.includes(trafficClass) || (application && isCurrent(application, applications));
      if (isNeeded) this.applyLimits(trafficClass);
      else this.byName.delete(trafficClass.name);
    }
    this.byApplication = [];
    this.lastSession = undefined;
  }

  private ruleFor(session: SessionFacts, application: Application, hostName: string): Rule | undefined {
    for (const rule of this.rules) if (matches(rule.conditions, session, application, hostName)) return rule;
    return undefined;
  }

  private classOf(application: Application): TrafficClass {
    return (this.byApplication[application.id] ??= this.named(application.name));
  }

  private named(name: string): TrafficClass {
    let trafficClass = this.byName.get(name);
    if (trafficClass) return trafficClass;
    const application = this.probe.applications.find(name);
    const number = application?.builtIn ? application.id + 1 : this.freeNumber();
    trafficClass = { number, name, application, delayThreshold: 0, hasOwnThreshold: false, serviceLevel: 0 };
    this.applyLimits(trafficClass);
    this.byName.set(name, trafficClass);
    return trafficClass;
  }

  private freeNumber(): number {
    const taken = new Set(Array.from(this.byName.values(), ({ number }) => number));
    for (;;) {
      const number = this.nextNumber++;
      if (this.nextNumber === ClassNumber.Limit) this.nextNumber = ClassNumber.FirstConfigured;
      if (!taken.has(number)) return number;
    }
  }

  private applyLimits(trafficClass: TrafficClass): void {
    const { rtm } = this.probe.config;
    const rules = rtm.classes.filter(({ name }) => name === trafficClass.name);
    trafficClass.application =
      rules.length === 0 ? this.probe.applications.find(trafficClass.name) : undefined;
    const thresholds = rules.flatMap((rule) => rule.delay_threshold ?? []);
    trafficClass.hasOwnThreshold = thresholds.length > 0;
    trafficClass.delayThreshold = thresholds[0] ?? rtm.delay_threshold;
    trafficClass.serviceLevel = rules.flatMap((rule) => rule.service_level ?? [])[0] ?? rtm.service_level;
  }
}
