import type { RemoteInfo, Socket } from 'node:dgram';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Endpoint } from '../../config/sections/snmp';
import type { AgentCounters } from '../../mib/agent-facts';
import type { Mib } from '../../mib/mib';
import { Address } from '../../util/address';
import type { Logger } from '../../util/logger';
import type { Subnet } from '../../util/subnet';
import { bindSocket, showEndpoint } from '../udp';
import type { Policy } from './admission';
import { Responder } from './responder';

const MAX_WAITING = 256;

export interface AgentPolicy extends Policy {
  readonly allow?: readonly Subnet[];
}

interface Waiting {
  readonly socket: Socket;
  readonly datagram: Buffer;
  readonly sender: RemoteInfo;
}

/** Owns the sockets, and answers one request at a time from a bounded queue. */
export class Agent {
  /** Until there is one, nothing is answered. */
  policy?: AgentPolicy;
  private readonly sockets = new Map<string, Socket>();
  private endpoints: readonly Endpoint[] = [];
  private readonly waiting: Waiting[] = [];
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
    return Array.from(this.sockets.values(), boundAddress);
  }

  /** Keeps the sockets that stay. If a new one cannot be bound, goes back to the old ones and rejects. */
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
    for (const [name, socket] of this.sockets) {
      if (wanted.has(name)) continue;
      this.sockets.delete(name);
      await new Promise<void>((resolve) => socket.close(resolve));
    }
    for (const [name, endpoint] of wanted) {
      if (this.sockets.has(name)) continue;
      const socket = await bindSocket(endpoint);
      socket.on('message', (datagram, sender) => this.receive({ socket, datagram, sender }));
      this.sockets.set(name, socket);
      this.logger.info(`SNMP agent on udp ${boundAddress(socket)}`);
    }
  }

  private receive(request: Waiting): void {
    if (!this.policy) return;
    this.counters.received++;
    if (!isAllowed(request.sender, this.policy.allow)) return void this.counters.reject('not_allowed');
    if (this.waiting.length >= MAX_WAITING) return void this.counters.reject('overload');
    this.waiting.push(request);
    this.working ??= this.work();
  }

  private async work(): Promise<void> {
    for (let request; (request = this.waiting.shift());) {
      const { socket, datagram, sender } = request;
      const response = await this.responder.respond(datagram, this.policy!);
      // Node throws for a closed socket, and for port 0, which only a forged sender has.
      if (response && sender.port !== 0 && [...this.sockets.values()].includes(socket)) {
        socket.send(response, sender.port, sender.address);
        this.counters.sent++;
      }
      // Records are read between the requests of a flood.
      await nextTurn();
    }
    this.working = undefined;
  }
}

function boundAddress(socket: Socket): string {
  const { address, port } = socket.address();
  return showEndpoint({ host: address, port });
}

function isAllowed(sender: RemoteInfo, allow: readonly Subnet[] | undefined): boolean {
  if (!allow) return true;
  const address = Address.parse(sender.address.replace(/%.*/, ''));
  return address !== undefined && allow.some((subnet) => subnet.contains(address));
}
