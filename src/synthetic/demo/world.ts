import type { Micros } from '../../util/time';
import type { Data } from '../bytes';
import { ms } from '../packet';
import type { Random } from '../random';
import type { EndOptions, Scenario } from '../scenario';
import type { TcpConnection } from '../tcp-connection';
import { addressIn, type DemoSubnet, isDuring, type Trouble } from './plot';

/** A client, and its path to the probe, which sits in front of the data centre. */
export interface Caller {
  readonly client: string;
  readonly vlan: number;
  readonly clientRtt: Micros;
  /** The share of packets that the path loses. */
  readonly loss: number;
}

interface Site {
  readonly vlan: number;
  readonly hosts: number;
  readonly rtt: Micros;
  /** What its path turns into, and when. */
  readonly trouble?: { readonly name: Trouble; readonly rtt?: Micros; readonly loss: number };
}

const SITES = {
  office: { vlan: 10, hosts: 40, rtt: ms(1.2) },
  'office-v6': { vlan: 10, hosts: 10, rtt: ms(1.2) },
  branch: { vlan: 20, hosts: 12, rtt: ms(14), trouble: { name: 'slowLink', rtt: ms(280), loss: 0.04 } },
  warehouse: { vlan: 40, hosts: 8, rtt: ms(8), trouble: { name: 'lossySite', loss: 0.15 } },
} satisfies Partial<Record<DemoSubnet, Site>>;

const DATACENTER = { vlan: 30, rtt: ms(0.2) };
const FIRST_CLIENT = 100;
const SEGMENT_GAP: Micros = 120;
export const SEGMENT_SIZE = 1460;
/** What Linux adds to the round trip, at the least, before it sends a segment again. */
const RETRANSMISSION_TIMEOUT = ms(200);

/** What every activity of the demo works with. The scenario's cursor is at the activity's start. */
export class World {
  constructor(
    readonly scenario: Scenario,
    readonly random: Random,
  ) {}

  suffers(trouble: Trouble, time: Micros = this.scenario.now): boolean {
    return isDuring(trouble, time);
  }

  user(site: keyof typeof SITES = this.random.chance(0.3) ? 'branch' : 'office'): Caller {
    const { vlan, hosts, rtt, trouble }: Site = SITES[site];
    const path = { rtt, loss: 0, ...(trouble && this.suffers(trouble.name) ? trouble : {}) };
    const client = addressIn(site, FIRST_CLIENT + this.random.skewed(hosts));
    return { client, vlan, clientRtt: this.random.around(path.rtt, 0.12), loss: path.loss };
  }

  /** A server that calls another. */
  service(client: string): Caller {
    return { client, vlan: DATACENTER.vlan, clientRtt: this.nearbyRtt(), loss: 0 };
  }

  nearbyRtt(): Micros {
    return this.random.around(DATACENTER.rtt, 0.15);
  }

  connect(
    caller: Caller,
    target: Pick<EndOptions, 'server' | 'port' | 'dscp' | 'at'>,
    serverRtt?: Micros,
  ): TcpConnection {
    const initialSequence = { client: this.random.uint32(), server: this.random.uint32() };
    const connection = this.scenario.tcp({
      ...caller,
      ...target,
      serverRtt: serverRtt ?? this.nearbyRtt(),
      initialSequence,
      mss: SEGMENT_SIZE,
    });
    return connection.after(SEGMENT_GAP);
  }

  /** A request, the server's work, the response and its acknowledgement. */
  turn(connection: TcpConnection, request: Data, work: Micros, response: Data, loss: number = 0): void {
    this.answer(this.ask(connection, request).after(work), response, loss);
  }

  /** Sends a request. What the server does at once then passes the probe at the cursor. */
  ask(connection: TcpConnection, request: Data): TcpConnection {
    return connection.send(request, { gap: SEGMENT_GAP }).after(connection.rtt.server);
  }

  /** Sends a response until the client has it all. Segments are lost beyond the probe, so it sees them twice. */
  answer(connection: TcpConnection, response: Data, loss: number = 0): void {
    const start = connection.next.server;
    const segments = Array.from({ length: Math.ceil(response.length / SEGMENT_SIZE) }, (_, index) => index);
    const lost = segments.filter(() => this.random.chance(loss));
    connection.reply(response, { gap: SEGMENT_GAP });
    if (lost.length > 0) {
      connection.after(connection.rtt.client);
      if (lost.length < segments.length)
        connection.segment('client', { acknowledgement: start + lost[0] * SEGMENT_SIZE });
      connection.after(RETRANSMISSION_TIMEOUT).retransmit('server', lost);
    }
    connection.acknowledged();
  }

  /** Sends the start of a response, which fills the client's buffer. The window opens again after `pause`. */
  fillWindow(connection: TcpConnection, data: Data, pause: Micros): void {
    const { client, server } = connection.rtt;
    connection.reply(data, { gap: SEGMENT_GAP }).after(client).zeroWindow('client');
    connection.after(pause).ack('client').after(server);
  }
}

/** Something that happens on the network, and how often. */
export interface Activity {
  readonly perSecond: number;
  readonly onlyDuring?: Trouble;
  start(world: World): void;
}
