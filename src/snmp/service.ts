import type { SnmpConfig } from '../config/sections/snmp';
import type { AgentFacts } from '../mib/agent-facts';
import type { Mib } from '../mib/mib';
import { coldStart } from '../mib/modules/system-agent';
import type { Logger } from '../util/logger';
import { NO_BYTES } from '../util/no-bytes';
import { printable } from '../util/text';
import { Agent } from './agent/agent';
import { readCredentials } from './credentials';
import { Notifier } from './notify/notifier';
import { StateFile } from './state/state-file';
import { bootEngine, configuredEngineId, LocalEngine } from './usm/local-engine';

const SWEEP_INTERVAL_MS = 2_000;

export interface ServiceConfig {
  readonly state_dir?: string;
  readonly snmp: SnmpConfig;
}

/** The agent, the notification sender and the state file. Each works without the others. */
export class SnmpService {
  readonly agent: Agent;
  readonly notifier: Notifier;
  state?: StateFile;
  private hasStarted = false;
  private engine?: LocalEngine;
  private sweeper?: NodeJS.Timeout;

  constructor(
    private readonly mib: Mib,
    readonly facts: AgentFacts,
    private readonly logger: Logger,
  ) {
    this.agent = new Agent(mib, facts.counters, logger);
    this.notifier = new Notifier(mib.context.engine.clock, logger);
  }

  /**
   * Starts, or takes a new configuration; after a UserError the old one stays. The first call restores the
   * saved rows, so it comes after every table is registered and has its configured rows.
   */
  async configure(config: ServiceConfig): Promise<void> {
    const { snmp } = config;
    const credentials = await readCredentials(snmp);
    await this.agent.listen(snmp.listen);
    this.facts.configured = snmp.system;
    this.facts.maxMessageSize = snmp.max_message_bytes;
    const isStart = !this.hasStarted;
    this.hasStarted = true;
    if (isStart) await this.restore(config);
    const engine = await this.engineFor(snmp);
    this.agent.policy = { credentials, engine, maxSize: snmp.max_message_bytes, allow: snmp.allow };
    this.notifier.configure(credentials.destinations, engine);
    if (isStart) this.notifier.send(coldStart, []);
  }

  async close(): Promise<void> {
    clearInterval(this.sweeper);
    await Promise.all([this.agent.close(), this.notifier.close()]);
    await this.sweep();
    await this.state?.close();
  }

  private async restore(config: ServiceConfig): Promise<void> {
    if (config.state_dir === undefined) {
      const { communities, users } = config.snmp;
      const isWritable = [...communities, ...users].some(({ access }) => access === 'write');
      if (isWritable) this.logger.warn('without state_dir, what SNMP managers set is lost at a restart');
      return;
    }
    this.state = await StateFile.open(config.state_dir, this.logger);
    for (const fault of this.mib.restore(this.state)) this.logger.warn(printable(`state file: ${fault}`));
    this.sweeper = setInterval(() => void this.sweep(), SWEEP_INTERVAL_MS).unref();
  }

  private sweep(): Promise<void> {
    // The state file logs and counts its own failures, and the next sweep tries again.
    return this.mib.forgetLostRows().catch(() => {});
  }

  /** With SNMP off there is no engine to boot, and nothing is written. */
  private async engineFor(snmp: SnmpConfig): Promise<LocalEngine> {
    if (snmp.listen.length === 0 && !snmp.receivers.some(({ user }) => user))
      return new LocalEngine(NO_BYTES, 0);
    const wanted = configuredEngineId(snmp);
    if (!this.engine || (wanted !== undefined && wanted !== this.engine.id.toString('hex'))) {
      this.facts.engine = this.engine = await bootEngine(snmp, this.state);
      this.logger.info(`SNMP engine ID ${this.engine.id.toString('hex')}`);
    }
    return this.engine;
  }
}
