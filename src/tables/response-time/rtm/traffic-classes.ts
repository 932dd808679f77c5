import type { Config } from '../../../config/schema';
import type { ClassRule } from '../../../config/sections/response-time/rtm';
import type { Application } from '../../../records/applications';
import { hasConditions, matchesClassRule } from '../../../records/class-rules';
import type { SessionFacts } from '../../../records/session';
import { ConfigError } from '../../../util/errors';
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
  serviceLevel: number;
}

interface Rule {
  readonly conditions: ClassRule;
  readonly target: TrafficClass;
}

/** Sorts TCP traffic into RTM's classes, for all sources. */
export class TrafficClasses {
  /** The classes that the configuration names. They exist before any traffic. */
  configured: TrafficClass[] = [];
  private rules: Rule[] = [];
  private readonly byName = new Map<string, TrafficClass>();
  private byApplication: (TrafficClass | undefined)[] = [];
  private nextNumber: number = ClassNumber.FirstConfigured;

  constructor(private readonly probe: ProbeContext) {
    this.configure(probe.config);
  }

  classify(session: SessionFacts, application: Application, hostName: string): TrafficClass {
    for (const { conditions, target } of this.rules)
      if (matchesClassRule(conditions, session, application, hostName)) return target;
    return this.classOf(application);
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
  }

  private classOf(application: Application): TrafficClass {
    return (this.byApplication[application.id] ??= this.named(application.name));
  }

  private named(name: string): TrafficClass {
    let trafficClass = this.byName.get(name);
    if (trafficClass) return trafficClass;
    const application = this.probe.applications.find(name);
    const number = application?.builtIn ? application.id + 1 : this.freeNumber();
    trafficClass = { number, name, application, delayThreshold: 0, serviceLevel: 0 };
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
    trafficClass.delayThreshold =
      rules.flatMap((rule) => rule.delay_threshold ?? [])[0] ?? rtm.delay_threshold;
    trafficClass.serviceLevel = rules.flatMap((rule) => rule.service_level ?? [])[0] ?? rtm.service_level;
  }
}
