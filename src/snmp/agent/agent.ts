import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Endpoint } from '../../config/sections/snmp';
import type { AgentCounters } from '../../mib/agent-facts';
import type { Mib } from '../../mib/mib';
import { Address } from '../../util/address';
import type { Logger } from '../../util/logger';
import type { Subnet } from '../../util/subnet';
import { showEndpoint } from '../udp';
import type { Policy } from './admission';
import { openListener } from './listener';
import type { Listener, Request } from './request';
import { Responder } from './responder';

const MAX_WAITING = 256;

export interface AgentPolicy extends Policy {
  readonly allow?: readonly Subnet[];
}

/** Owns the listeners, and answers one request at a time from a bounded queue. */
export class Agent {
  /** Until there is one, nothing is answered. */
  policy?: AgentPolicy;
  private readonly listeners = new Map<string, Listener>();
  private endpoints: readonly Endpoint[] = [];
  private readonly waiting: Request[] = [];
  private working?: Promise<void>;
  private readonly responder: Responder;

  constructor(
    mib: Mib,
    private readonly counters: AgentCounters,
    private readonly logger: Logger,
  ) {
    this.responder = new Responder(mib, counters, logger);
  }

  get addresses(): string[] {
    return Array.from(this.listeners.values(), ({ address }) => address);
  }

  /** Keeps the listeners that stay. If a new one cannot be bound, goes back to the old ones and rejects. */
  async listen(endpoints: readonly Endpoint[]): Promise<void> {
    try {
      await this.rebind(endpoints);
      this.endpoints = endpoints;
    } catch (error) {
      await this.rebind(this.endpoints);
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.listen([]);
    this.waiting.length = 0;
    await this.working;
  }

  private async rebind(endpoints: readonly Endpoint[]): Promise<void> {
    const wanted = new Map(endpoints.map((endpoint) => [showEndpoint(endpoint), endpoint]));
    for (const [name, listener] of this.listeners) {
      if (wanted.has(name)) continue;
      this.listeners.delete(name);
      await listener.close();
    }
    for (const [name, endpoint] of wanted) {
      if (this.listeners.has(name)) continue;
      const listener = await openListener(endpoint, (request) => this.receive(request));
      this.listeners.set(name, listener);
      this.logger.info(`SNMP agent on udp ${listener.address}`);
    }
  }

  private receive(request: Request): void {
    if (!this.policy) return;
    this.counters.received++;
    if (!isAllowed(request.sender, this.policy.allow)) return void this.counters.reject('not_allowed');
    if (this.waiting.length >= MAX_WAITING) return void this.counters.reject('overload');
    this.waiting.push(request);
    this.working ??= this.work();
  }

  private async work(): Promise<void> {
    for (let request; (request = this.waiting.shift());) {
      const response = await this.responder.respond(request.datagram, this.policy!);
      if (response && request.reply(response)) this.counters.sent++;
      // Records are read between the requests of a flood.
      await nextTurn();
    }
    this.working = undefined;
  }
}

function isAllowed(sender: string, allow: readonly Subnet[] | undefined): boolean {
  if (!allow) return true;
  const address = Address.parse(sender);
  return address !== undefined && allow.some((subnet) => subnet.contains(address));
}
