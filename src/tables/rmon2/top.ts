// The heaviest hosts, conversations, subnets and protocols of a source, for reports.
import { heaviest } from '../../store/heaviest';
import { subnetAt } from '../smon/prefix-set';
import { Smon } from '../smon/smon';
import type { SourceContext } from '../table';
import type { Collection } from './collection';
import { Rmon2 } from './rmon2';
import { type ProtocolLabels, protocolLabels } from './series/labels';
import { TrafficTables } from './traffic-tables';

export interface Amount {
  readonly frames: number;
  readonly bytes: number;
}

export interface SentAndReceived {
  readonly sent: Amount;
  readonly received: Amount;
}

export interface TopHost extends SentAndReceived {
  readonly host: string;
}

/** `host` is the end that sent more. */
export interface TopConversation extends TopHost {
  readonly peer: string;
}

export interface TopSubnet extends SentAndReceived {
  /** Its name, or its prefix if it has none. */
  readonly subnet: string;
  readonly prefixes: readonly string[];
}

export interface TopProtocol extends ProtocolLabels, Amount {}

const NOTHING: Amount = { frames: 0, bytes: 0 };

const sum = (a: Amount, b: Amount): Amount => ({ frames: a.frames + b.frames, bytes: a.bytes + b.bytes });
const bytesOf = ({ sent, received }: SentAndReceived): number => sent.bytes + received.bytes;

function amountsOf({ network }: Collection, slot: number, side = 0): SentAndReceived {
  const amount = (of: number): Amount => ({
    frames: network.frames(slot, of),
    bytes: network.octets(slot, of),
  });
  return { sent: amount(side), received: amount(1 - side) };
}

function topSlots(collection: Collection | undefined, count: number): number[] {
  if (!collection) return [];
  const { network } = collection;
  return heaviest(network.table, count, (slot) => network.octets(slot, 0) + network.octets(slot, 1));
}

export function topHosts(source: SourceContext, count: number): TopHost[] {
  const [hosts] = source.probe.shared(Rmon2).hosts.of(source.index);
  return topSlots(hosts, count).map((slot) => ({
    host: hosts.address(slot).toString(),
    ...amountsOf(hosts, slot),
  }));
}

export function topConversations(source: SourceContext, count: number): TopConversation[] {
  const [matrix] = source.probe.shared(Rmon2).matrix.of(source.index);
  return topSlots(matrix, count).map((slot) => {
    const side = Number(matrix.network.octets(slot, 1) > matrix.network.octets(slot, 0));
    const [host, peer] = [side, 1 - side].map((end) => matrix.address(slot, end).toString());
    return { host, peer, ...amountsOf(matrix, slot, side) };
  });
}

export function topSubnets(source: SourceContext, count: number): TopSubnet[] {
  const { subnets: collections, subnetMap } = source.probe.shared(Smon);
  const [subnets] = collections.of(source.index);
  if (!subnets) return [];
  const { table } = subnets.network;
  const nameOf = (slot: number): string | undefined => subnetMap.nameOf(table.ints, table.keyAt(slot));
  // A name can have several prefixes, none of which need be heavy alone.
  const slots = new Set(topSlots(subnets, count));
  table.forEach((slot) => nameOf(slot) !== undefined && slots.add(slot));
  const byLabel = new Map<string, TopSubnet>();
  for (const slot of slots) {
    const prefix = subnetAt(table.ints, table.keyAt(slot)).toString();
    const subnet = nameOf(slot) ?? prefix;
    const { sent, received } = amountsOf(subnets, slot);
    const known = byLabel.get(subnet) ?? { prefixes: [], sent: NOTHING, received: NOTHING };
    const prefixes = [...known.prefixes, prefix];
    byLabel.set(subnet, {
      subnet,
      prefixes,
      sent: sum(known.sent, sent),
      received: sum(known.received, received),
    });
  }
  return [...byLabel.values()].sort((a, b) => bytesOf(b) - bytesOf(a)).slice(0, count);
}

/** A frame counts under its highest known layer only, so the whole list adds up to the link. */
export function topProtocols(source: SourceContext, count: number): TopProtocol[] {
  return [...source.table(TrafficTables).protocols.byProtocol.values()]
    .sort((a, b) => b.octets - a.octets)
    .slice(0, count)
    .map(({ protocol, frames, octets }) => ({ ...protocolLabels(protocol), frames, bytes: octets }));
}
