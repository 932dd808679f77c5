import { randomBytes } from 'node:crypto';
import { onCleanup, output, pollUntil, type ProcessOptions, run, startProcess } from './processes';

/** A network namespace with no way out. It needs the peer `root`, and is deleted after the test file. */
export class Namespace {
  readonly name = `rmon-test-${randomBytes(4).toString('hex')}`;
  /** Put before a command to run it inside. */
  readonly prefix = ['ip', 'netns', 'exec', this.name];

  /** IPv6 is off unless asked for, since its neighbour discovery would add frames to every count. */
  static async create({ ipv6 = false } = {}) {
    const namespace = new Namespace();
    await output('ip', ['netns', 'add', namespace.name]);
    onCleanup(() => run('ip', ['netns', 'delete', namespace.name]));
    const setting = ipv6 ? 'echo 0 > $d/accept_dad' : 'echo 1 > $d/disable_ipv6';
    await namespace.shell(`d=/proc/sys/net/ipv6/conf/default; [ ! -d $d ] || ${setting}; ip link set lo up`);
    return namespace;
  }

  /** Runs `ip` with these space-separated arguments. */
  ip(args: string) {
    return output('ip', ['-n', this.name, ...args.split(' ')]);
  }

  shell(script: string) {
    return this.output('sh', ['-ec', script]);
  }

  output(command: string, args: string[] = [], options: ProcessOptions = {}) {
    return output(command, args, { ...options, prefix: this.prefix });
  }

  run(command: string, args: string[] = [], options: ProcessOptions = {}) {
    return run(command, args, { ...options, prefix: this.prefix });
  }

  start(command: string, args: string[] = [], options: ProcessOptions = {}) {
    return startProcess(command, args, { ...options, prefix: this.prefix });
  }

  /** What the kernel has counted on an interface. */
  async frameCounts(device: string): Promise<{ received: number; sent: number }> {
    const [{ stats64 }] = JSON.parse(await this.ip(`-json -stats link show ${device}`));
    return { received: stats64.rx.packets, sent: stats64.tx.packets };
  }
}

export interface LinkEnd {
  namespace: Namespace;
  device: string;
  /** In a /24. */
  address: string;
  mac: string;
}

/** Joins two ends with a veth pair. Each knows the other's MAC, so the link is silent until used. */
export async function connect(a: LinkEnd, b: LinkEnd) {
  await a.namespace.ip(
    `link add ${a.device} address ${a.mac} type veth peer name ${b.device} address ${b.mac} netns ${b.namespace.name}`,
  );
  await Promise.all([bringUp(a, b), bringUp(b, a)]);
  for (const { namespace, device } of [a, b]) {
    await pollUntil(async () => (await namespace.ip(`link show ${device}`)).includes('state UP'));
  }
}

/** Also after `link set down`, which forgets the neighbour. */
export function bringUp({ namespace, device, address }: LinkEnd, peer: LinkEnd) {
  return namespace.shell(
    `ip address replace ${address}/24 dev ${device}; ip link set ${device} up
     ip neighbour replace ${peer.address} lladdr ${peer.mac} dev ${device} nud permanent`,
  );
}

/** A client and a server, each in its own namespace, on one link. */
export async function createLink(options: { ipv6?: boolean } = {}) {
  const [near, far] = await Promise.all([Namespace.create(options), Namespace.create(options)]);
  const client: LinkEnd = {
    namespace: near,
    device: 'client0',
    address: '10.99.0.1',
    mac: '02:00:00:00:99:01',
  };
  const server: LinkEnd = {
    namespace: far,
    device: 'server0',
    address: '10.99.0.2',
    mac: '02:00:00:00:99:02',
  };
  await connect(client, server);
  return { client, server };
}
