import type { RemoteInfo, Socket } from 'node:dgram';
import { networkInterfaces } from 'node:os';
import type { Endpoint } from '../../config/sections/snmp';
import { messageOf } from '../../util/errors';
import type { Logger } from '../../util/logger';
import { bindSocket, showEndpoint } from '../udp';

const RESCAN_INTERVAL_MS = 2_000;
/** Debian gives the machine's own name this address, which no interface lists. */
const HOSTNAME_LOOPBACK = '127.0.1.1';

export interface Request {
  readonly datagram: Buffer;
  readonly sender: RemoteInfo;
  /** Answers from the address that was asked. False if that cannot be done. */
  readonly reply: (response: Buffer) => boolean;
}

/** The machine's addresses that a wildcard stands for, or undefined if a sandbox hides them. */
function addressesOf(wildcard: string): string[] | undefined {
  try {
    const all = Object.entries(networkInterfaces()).flatMap(([device, addresses = []]) =>
      addresses.map(({ address, scopeid }) => (scopeid ? `${address}%${device}` : address)),
    );
    return [...all, HOSTNAME_LOOPBACK].filter(
      (address) => wildcard === '' || address.includes(':') === wildcard.includes(':'),
    );
  } catch {
    return undefined;
  }
}

function closeSocket(socket: Socket): Promise<void> {
  return new Promise((resolve) => socket.close(resolve));
}

/**
 * The sockets of one entry of `snmp.listen`. A wildcard gets one for each of the machine's addresses: Node
 * cannot tell which address a datagram was sent to, and a firewall drops an answer that comes from another.
 * No wildcard socket stays beside them, as that takes SO_REUSEADDR, which lets any local user take the port.
 */
export class Listener {
  /** As configured, but with the port that the system chose for 0. */
  readonly address: string;
  private readonly port: number;
  private readonly sockets = new Map<string, Socket>();
  private readonly failures = new Map<string, number>();
  private timer?: NodeJS.Timeout;
  private scanning?: Promise<void>;

  private constructor(
    socket: Socket,
    private readonly receive: (request: Request) => void,
    private readonly logger: Logger,
  ) {
    const { address: host, port } = socket.address();
    this.address = showEndpoint({ host, port });
    this.port = port;
    this.adopt(host, socket);
  }

  /** Rejects with a UserError. */
  static async open(
    endpoint: Endpoint,
    receive: (request: Request) => void,
    logger: Logger,
  ): Promise<Listener> {
    // For a wildcard, this shows that the port is free on every address.
    const socket = await bindSocket(endpoint);
    const listener = new Listener(socket, receive, logger);
    const { address } = socket.address();
    if (address === '::' || address === '0.0.0.0') await listener.follow(endpoint.host && address);
    return listener;
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.scanning;
    await this.moveTo([]);
  }

  /** Listens on the addresses that the machine has now, and on those that it gets later. */
  private async follow(wildcard: string): Promise<void> {
    const scan = async (): Promise<void> => {
      const addresses = addressesOf(wildcard);
      if (addresses) await this.moveTo(addresses);
    };
    await scan();
    this.timer = setInterval(() => {
      this.scanning ??= scan().finally(() => (this.scanning = undefined));
    }, RESCAN_INTERVAL_MS).unref();
  }

  private async moveTo(hosts: readonly string[]): Promise<void> {
    for (const [host, socket] of this.sockets) {
      if (hosts.includes(host)) continue;
      this.sockets.delete(host);
      await closeSocket(socket);
    }
    for (const host of this.failures.keys()) if (!hosts.includes(host)) this.failures.delete(host);
    for (const host of hosts) if (!this.sockets.has(host)) await this.tryToBind(host);
  }

  private async tryToBind(host: string): Promise<void> {
    try {
      this.adopt(host, await bindSocket({ host, port: this.port }));
    } catch (error) {
      const failures = (this.failures.get(host) ?? 0) + 1;
      this.failures.set(host, failures);
      // A new IPv6 address cannot be bound for a second or two, while it is checked for duplicates.
      if (failures === 3 && host !== HOSTNAME_LOOPBACK) this.logger.warn(messageOf(error));
    }
  }

  private adopt(host: string, socket: Socket): void {
    this.sockets.set(host, socket);
    socket.on('message', (datagram, sender) => {
      const reply = (response: Buffer): boolean => {
        // Node throws for a closed socket, and for port 0, which only a forged sender has.
        if (sender.port === 0 || this.sockets.get(host) !== socket) return false;
        socket.send(response, sender.port, sender.address);
        return true;
      };
      this.receive({ datagram, sender, reply });
    });
  }
}
