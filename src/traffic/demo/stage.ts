import type { Micros } from '../../common/time';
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

const SITES = {
  office: { vlan: 10, hosts: 40, rtt: ms(1.2) },
  'office-v6': { vlan: 10, hosts: 10, rtt: ms(1.2) },
  branch: { vlan: 20, hosts: 12, rtt: ms(14) },
} satisfies Partial<Record<DemoSubnet, object>>;

const SLOW_LINK = { rtt: ms(280), loss: 0.04 };
const DATACENTER = { vlan: 30, rtt: ms(0.2) };
const FIRST_CLIENT = 100;
const SEGMENT_GAP: Micros = 120;

/** What every activity of the demo works with. The scenario's cursor is at the activity's start. */
export class Stage {
  constructor(
    readonly scenario: Scenario,
    readonly random: Random,
  ) {}

  suffers(trouble: Trouble, time: Micros = this.scenario.now): boolean {
    return isDuring(trouble, time);
  }

  user(site: keyof typeof SITES = this.random.chance(0.3) ? 'branch' : 'office'): Caller {
    const { vlan, hosts, rtt } = SITES[site];
    const path = site === 'branch' && this.suffers('slowLink') ? SLOW_LINK : { rtt, loss: 0 };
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
    target: Pick<EndOptions, 'server' | 'port' | 'dscp'>,
    serverRtt?: Micros,
  ): TcpConnection {
    const initialSequence = { client: this.random.uint32(), server: this.random.uint32() };
    const connection = this.scenario.tcp({
      ...caller,
      ...target,
      serverRtt: serverRtt ?? this.nearbyRtt(),
      initialSequence,
    });
    return connection.after(SEGMENT_GAP);
  }

  /** A request, the server's work, the response and its acknowledgement. */
  turn(connection: TcpConnection, request: Data, work: Micros, response: Data, loss: number = 0): void {
    const { client, server } = connection.rtt;
    connection.send(request, { gap: SEGMENT_GAP }).after(server + work);
    connection.reply(response, { gap: SEGMENT_GAP });
    if (this.random.chance(loss * Math.ceil(response.length / 1460))) {
      connection.after(client + ms(200)).retransmit('server', [0]);
    }
    connection.acknowledged();
  }
}

/** Something that happens on the network, and how often. */
export interface Activity {
  readonly perSecond: number;
  readonly onlyDuring?: Trouble;
  start(stage: Stage): void;
}
