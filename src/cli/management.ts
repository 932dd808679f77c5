import type { AlarmSystem } from '../alarms/alarm-system';
import { loggingObserver } from '../alarms/delivery/alarm-log';
import { AlertSender, resolvePeers } from '../alarms/delivery/alertmanager';
import { alertmanagerFamilies } from '../alarms/delivery/families';
import type { Config } from '../config/schema';
import type { Collector } from '../metrics/collector';
import { readCredentials } from '../snmp/credentials';
import { snmpFamilies } from '../snmp/families';
import { SnmpService } from '../snmp/service';
import type { Logger } from '../util/logger';

/** The SNMP agent, the state file and the delivery of alarms. */
export class Management {
  readonly snmp: SnmpService;
  private readonly alerts: AlertSender;

  constructor(system: AlarmSystem, collector: Collector, log: Logger) {
    this.snmp = new SnmpService(system.mib, system.agentFacts, log);
    this.alerts = new AlertSender(system.alarms, log);
    system.notifyThrough(this.snmp.notifier);
    system.alarms.observers.push(loggingObserver(log));
    collector.register(snmpFamilies, this.snmp);
    collector.register(alertmanagerFamilies, this.alerts);
  }

  /** Rejects what would be refused, without starting anything. */
  static async check(config: Config): Promise<void> {
    await readCredentials(config.snmp);
    await resolvePeers(config.alertmanager);
  }

  async configureAlerts({ alertmanager }: Config): Promise<void> {
    this.alerts.configure(alertmanager, await resolvePeers(alertmanager));
  }

  async close(): Promise<void> {
    await Promise.all([this.snmp.close(), this.alerts.close()]);
  }
}
