import type { AlarmConfig } from '../config/sections/alarms';
import type { Engine } from '../engine/engine';
import type { Collector } from '../metrics/collector';
import type { AgentFacts } from '../mib/agent-facts';
import { createMib } from '../mib/create-mib';
import type { Mib } from '../mib/mib';
import { notificationOf } from '../mib/modules/response-time/apm-exceptions';
import { registerAgentGroup } from '../mib/modules/system-agent';
import { ApmExceptions } from '../tables/response-time/apm/exceptions';
import { EventBus } from '../tables/rmon/event-bus';
import { AlarmSet } from './alarm-set';
import { applyPlan, planAlarms } from './configured';
import { demoAlarms } from './demo';
import { Events, type TrapSender } from './events';
import { alarmFamilies } from './families';
import { alarmDefinitions, trapOf } from './mib';
import type { AlarmContext } from './mib/context';
import type { UserHistory } from './user-history';

/** The MIB view of an engine, with the alarms, events and histories that sample it. It does no I/O. */
export class AlarmSystem implements AlarmContext {
  readonly mib: Mib;
  /** Here and not with the agent, so that configured alarms can name its counters. */
  readonly agentFacts: AgentFacts;
  readonly events: Events;
  readonly alarms: AlarmSet;
  readonly histories = new Set<UserHistory>();

  constructor(
    readonly engine: Engine,
    collector: Collector,
  ) {
    this.mib = createMib(engine);
    this.agentFacts = registerAgentGroup(this.mib);
    this.events = new Events(engine.clock, engine.shared(EventBus));
    this.alarms = new AlarmSet(engine.clock, this.events, (alarm, crossing) => trapOf(alarm, crossing, this));
    this.mib.register(alarmDefinitions, this);
    collector.register(alarmFamilies, this.alarms);
    const finish = (): void => this.finish();
    class EndOfCapture {
      readonly finish = finish;
    }
    for (const source of engine.sources) source.table(EndOfCapture);
  }

  /** Throws a ConfigError before it changes anything. */
  configure(configs: readonly AlarmConfig[]): void {
    const demo = this.engine.sources.find(({ kind }) => kind === 'demo');
    const wanted = configs.length === 0 && demo ? demoAlarms(demo.index) : configs;
    applyPlan(planAlarms(this.mib, wanted), this.alarms, this.events);
  }

  /** From now on, events and APM's exceptions send their notifications. */
  notifyThrough(sender: TrapSender): void {
    this.events.sender = sender;
    this.engine.shared(ApmExceptions).listeners.add((exception) => {
      const { notification, varbinds } = notificationOf(exception);
      sender.send(notification, varbinds);
    });
  }

  /** Engine time stops with the last file, so that is where the open intervals end. */
  private finish(): void {
    if (this.engine.sources.every(({ finished }) => finished))
      for (const alarm of this.alarms.all) alarm.finish();
  }
}
