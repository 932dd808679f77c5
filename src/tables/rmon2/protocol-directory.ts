import { EtherType, IpProtocol } from '../../decode/numbers';
import type { Application } from '../../records/applications';
import type { FlowDelta } from '../../records/flow-delta';
import { isInRanges, numbersIn } from '../../util/number-range';
import type { Micros } from '../../util/time';
import type { ProbeContext } from '../table';
import {
  Layer,
  LocalIndex,
  numberOfName,
  ProtocolEntry,
  type ProtocolSettings,
  usualLocalIndex,
} from './protocol-entry';
import { ETHER2, ETHER_TYPES, IP_PROTOCOLS, RTP_PORT } from './protocol-numbers';

/** Above every id: the built-in entries, four for each configured application, and the managers' own. */
export const PROTOCOL_ID_LIMIT = 2048;

const TRANSPORTS = [IpProtocol.Tcp, IpProtocol.Udp];

/** Told after an entry's settings have changed, or after it has gone. */
export type DirectoryListener = (entry: ProtocolEntry, isRemoved: boolean) => void;

/** One of the four pairs of IPv4 or IPv6 and TCP or UDP. */
interface Stack {
  readonly transport: ProtocolEntry;
  /** By application id. */
  readonly applications: (ProtocolEntry | undefined)[];
  /** How many of the transport's children a manager has added. */
  addedPorts: number;
}

/** The protocols that the probe counts, for all sources. Get it with `probe.shared(ProtocolDirectory)`. */
export class ProtocolDirectory {
  /** By `id`, with holes. */
  readonly byId: (ProtocolEntry | undefined)[] = [];
  readonly ether2: ProtocolEntry;
  readonly ipv4: ProtocolEntry;
  readonly ipv6: ProtocolEntry;
  readonly listeners = new Set<DirectoryListener>();
  lastChange: Micros = 0;
  private readonly stacks: Stack[] = [];
  private readonly byLocalIndex = new Map<number, ProtocolEntry>();
  /** Local indexes of entries that managers have deleted, which must not be used again. */
  private readonly spent = new Set<number>();
  private nextSpare: number = LocalIndex.Spare;

  constructor(private readonly probe: ProbeContext) {
    this.ether2 = this.insert(undefined, ETHER2, 'ether2');
    for (const [etherType, name] of ETHER_TYPES) this.insert(this.ether2, etherType, name);
    this.ipv4 = this.ether2.children.get(EtherType.Ipv4)!;
    this.ipv6 = this.ether2.children.get(EtherType.Ipv6)!;
    for (const network of [this.ipv4, this.ipv6]) {
      const foreignIcmp: number = network === this.ipv4 ? IpProtocol.Icmpv6 : IpProtocol.Icmp;
      for (const [number, name] of IP_PROTOCOLS)
        if (number !== foreignIcmp) this.insert(network, number, name);
      for (const number of TRANSPORTS)
        this.stacks.push({ transport: network.children.get(number)!, applications: [], addedPorts: 0 });
    }
    for (const application of probe.applications.all) if (application.builtIn) this.addBuiltIn(application);
    this.addConfigured();
  }

  get entries(): ProtocolEntry[] {
    return [...this.byLocalIndex.values()];
  }

  network(ipVersion: number): ProtocolEntry {
    return ipVersion === 6 ? this.ipv6 : this.ipv4;
  }

  /** The local index of `entryOf`. */
  localIndexOf(application: Application, ipVersion = 4, ipProtocol?: number): number {
    return this.entryOf(application, ipVersion, ipProtocol).localIndex;
  }

  /**
   * An application's entry, whichever port it was seen on. Without `ipProtocol` that is the entry under
   * TCP if it has one, else under UDP. `tcp`, `udp` and `icmp` have the entries of those layers.
   */
  entryOf(application: Application, ipVersion = 4, ipProtocol?: number): ProtocolEntry {
    const { id, name } = application;
    const tcp = this.stack(ipVersion, IpProtocol.Tcp);
    const udp = this.stack(ipVersion, IpProtocol.Udp);
    const entry =
      ipProtocol === IpProtocol.Udp
        ? (udp.applications[id] ?? tcp.applications[id])
        : (tcp.applications[id] ?? udp.applications[id]);
    if (entry) return entry;
    const network = this.network(ipVersion);
    if (name === 'icmp') return network.children.get(ipVersion === 6 ? IpProtocol.Icmpv6 : IpProtocol.Icmp)!;
    return name === 'udp' ? udp.transport : name === 'other' ? network : tcp.transport;
  }

  /** The highest layer that is known of a flow. Its `parent`s are the rest. */
  classify(traffic: FlowDelta): ProtocolEntry {
    const { ipVersion, ipProtocol } = traffic;
    if (ipVersion === 0) {
      // A frame whose IP header is unreadable has no hosts, so it stays out of the IP totals too.
      const network = this.ether2.children.get(traffic.etherType);
      return network && !network.hasAddresses ? network : this.ether2;
    }
    if (ipProtocol !== IpProtocol.Tcp && ipProtocol !== IpProtocol.Udp) {
      const network = this.network(ipVersion);
      return network.children.get(ipProtocol) ?? network;
    }
    const stack = this.stack(ipVersion, ipProtocol);
    if (stack.addedPorts > 0) {
      const onPort = stack.transport.children.get(traffic.server.port);
      if (onPort && !onPort.application) return onPort;
    }
    return stack.applications[traffic.applicationId] ?? stack.transport;
  }

  withLocalIndex(localIndex: number): ProtocolEntry | undefined {
    return this.byLocalIndex.get(localIndex);
  }

  withIdentifier(identifier: Buffer): ProtocolEntry | undefined {
    if (identifier.length === 0 || identifier.length % 4 !== 0) return undefined;
    let entry = identifier.readUInt32BE(0) === ETHER2 ? this.ether2 : undefined;
    for (let at = 4; at < identifier.length; at += 4)
      entry = entry?.children.get(identifier.readUInt32BE(at));
    return entry;
  }

  /** Adds a manager's EtherType, IP protocol or port. `parent` must not have that child yet. */
  add(parent: ProtocolEntry, number: number, settings: ProtocolSettings): ProtocolEntry {
    const name =
      parent.layer === Layer.Link
        ? `0x${number.toString(16).padStart(4, '0')}`
        : `${parent.layer === Layer.Network ? 'protocol' : 'port'}-${number}`;
    const entry = this.insert(parent, number, name);
    entry.settings = settings;
    this.countAddedPort(entry, 1);
    return entry;
  }

  update(entry: ProtocolEntry, settings: ProtocolSettings): void {
    entry.settings = settings;
    this.announce(entry, false);
  }

  remove(entry: ProtocolEntry): void {
    entry.parent?.children.delete(entry.number);
    this.byLocalIndex.delete(entry.localIndex);
    if (!entry.application) this.spent.add(entry.localIndex);
    if (!entry.application) this.countAddedPort(entry, -1);
    this.announce(entry, true);
    this.byId[entry.id] = undefined;
  }

  configure(): void {
    this.addConfigured();
  }

  private stack(ipVersion: number, ipProtocol: number): Stack {
    return this.stacks[(ipVersion === 6 ? 2 : 0) + (ipProtocol === IpProtocol.Udp ? 1 : 0)];
  }

  private countAddedPort({ layer, parent, ipVersion }: ProtocolEntry, change: number): void {
    if (layer === Layer.Application) this.stack(ipVersion, parent!.number).addedPorts += change;
  }

  private announce(entry: ProtocolEntry, isRemoved: boolean): void {
    this.lastChange = this.probe.clock.now;
    for (const listener of this.listeners) listener(entry, isRemoved);
  }

  private addBuiltIn(application: Application): void {
    const { name, tcp, udp } = application;
    if (['other', 'tcp', 'udp', 'icmp'].includes(name)) return;
    for (const stack of this.stacks) {
      const { number: ipProtocol } = stack.transport;
      const overUdp = name === 'rtp' ? [RTP_PORT] : udp;
      const ports = ipProtocol === IpProtocol.Udp ? overUdp : (tcp ?? (overUdp ? undefined : []));
      const port = ports?.find(
        (candidate) => (this.probe.applications.onPort(ipProtocol, candidate) ?? application) === application,
      );
      if (ports) this.addApplication(stack, application, port ?? numberOfName(name));
    }
  }

  /** Brings the entries of the user's own applications in line with the configuration. */
  private addConfigured(): void {
    const overrides = this.probe.applications.overrides.filter(({ application }) => !application.builtIn);
    for (const stack of this.stacks) {
      const { transport, applications } = stack;
      const wanted = overrides.filter(({ rule }) => (rule.transport ?? transport.name) === transport.name);
      applications.forEach((entry, id) => {
        if (!entry || entry.application!.builtIn) return;
        const rule = wanted.find(({ application }) => application.id === id)?.rule;
        if (rule && (entry.number > transport.largestChild || isInRanges(rule.ports ?? [], entry.number)))
          return;
        applications[id] = undefined;
        this.remove(entry);
      });
      for (const { application, rule } of wanted) {
        if (applications[application.id]) continue;
        const named = numberOfName(application.name);
        const port = numbersIn(rule.ports ?? []).find((candidate) => !transport.children.has(candidate));
        this.addApplication(stack, application, port ?? named, usualLocalIndex(transport, named));
      }
    }
  }

  private addApplication(stack: Stack, application: Application, number: number, localIndex?: number): void {
    while (stack.transport.children.has(number)) number++;
    const entry = this.insert(stack.transport, number, application.name, localIndex);
    entry.application = application;
    stack.applications[application.id] = entry;
  }

  private insert(
    parent: ProtocolEntry | undefined,
    number: number,
    name: string,
    localIndex = usualLocalIndex(parent, number),
  ): ProtocolEntry {
    if (this.byLocalIndex.has(localIndex) || this.spent.has(localIndex)) localIndex = this.nextSpare++;
    const hasHole = this.byLocalIndex.size < this.byId.length;
    const id = hasHole ? this.byId.indexOf(undefined) : this.byId.length;
    const entry = new ProtocolEntry(id, localIndex, parent, number, name);
    this.byId[id] = entry;
    this.byLocalIndex.set(localIndex, entry);
    parent?.children.set(number, entry);
    this.lastChange = this.probe.clock.now;
    return entry;
  }
}
