import type { Config } from '../../../config/schema';
import { copyWords } from '../../../store/copy-words';
import { SeriesBudget } from '../../../store/series-budget';
import { Address } from '../../../util/address';
import { ConfigError } from '../../../util/errors';
import type { Subnet } from '../../../util/subnet';
import { subnetKey } from '../../smon/prefix-set';
import { Smon } from '../../smon/smon';
import type { SubnetMap } from '../../smon/subnet-map';
import type { SourceContext, Table } from '../../table';
import { type Batch, EndWords, orderEnds, DirectionField } from '../batch';
import type { ProtocolEntry } from '../protocol-entry';
import { type TrafficListener, TrafficTables } from '../traffic-tables';
import { Counts, countsKind, pinsOf } from './counts';
import { LabelNumbers, protocolLabels } from './labels';

/** No name has it. */
const SEPARATOR = '/';

function hostKey({ w0, w1, w2, w3 }: Address): Int32Array {
  return Int32Array.of(w0, w1, w2, w3);
}

function pairKey(first: Int32Array, second: Int32Array): Int32Array {
  const key = Int32Array.of(...first, ...second);
  orderEnds(key, first.length);
  return key;
}

/** Counts a batch's row under the key that `budget` holds. */
function countRow(budget: SeriesBudget<Counts>, batch: Batch, slot: number, isSwapped: boolean): void {
  const { floats } = batch;
  const at = batch.directionsAt(slot);
  const counts = budget.seriesFor(
    floats[at + DirectionField.Out + DirectionField.Octets] +
      floats[at + DirectionField.In + DirectionField.Octets],
  );
  counts.addDirections(
    floats,
    at + (isSwapped ? DirectionField.In : DirectionField.Out),
    at + (isSwapped ? DirectionField.Out : DirectionField.In),
  );
}

function countRows(budget: SeriesBudget<Counts>, batch: Batch): void {
  for (let slot = 0; slot < batch.size; slot++) {
    copyWords(budget.key, 0, batch.ints, batch.keyAt(slot), budget.key.length);
    countRow(budget, batch, slot, false);
  }
}

/** One source's traffic metrics. They depend on no control row, so no manager can make one fall. */
export class TrafficSeries implements Table, TrafficListener {
  readonly hosts: SeriesBudget<Counts>;
  readonly conversations: SeriesBudget<Counts>;
  readonly subnets: SeriesBudget<Counts>;
  readonly subnetPairs: SeriesBudget<Counts>;
  readonly protocols: SeriesBudget<Counts>;
  readonly vlans: SeriesBudget<Counts>;
  readonly ipv4 = new Counts(['ipv4']);
  readonly ipv6 = new Counts(['ipv6']);
  private readonly protocolNumbers = new LabelNumbers();
  private readonly subnetMap: SubnetMap;

  constructor(source: SourceContext) {
    source.table(TrafficTables).listener = this;
    const subnetMap = (this.subnetMap = source.probe.shared(Smon).subnetMap);
    const budget = (...kind: Parameters<typeof countsKind>): SeriesBudget<Counts> =>
      new SeriesBudget(countsKind(...kind), source, 0);
    const host = (key: Int32Array, end = 0): string => Address.at(key, end * EndWords.Host).toString();
    const subnet = (key: Int32Array, end = 0): string => subnetMap.label(key, end * EndWords.Subnet);
    this.hosts = budget('host_series', EndWords.Host, 1, (key) => [host(key)]);
    this.conversations = budget('conversation_series', 2 * EndWords.Host, 2, (key) => [
      host(key),
      host(key, 1),
    ]);
    this.subnets = budget('subnet_series', EndWords.Subnet, 1, (key) => [subnet(key)]);
    this.subnetPairs = budget('subnet_pair_series', 2 * EndWords.Subnet, 2, (key) => [
      subnet(key),
      subnet(key, 1),
    ]);
    this.protocols = budget('protocol_series', 1, 3, (key) => this.protocolOf(key));
    this.vlans = budget('vlan_series', 1, 1, ([vlan]) => [vlan < 0 ? 'untagged' : String(vlan)]);
    this.configure(source.probe.config);
  }

  flush(): void {
    for (const budget of this.usage()) budget.expire();
  }

  usage(): SeriesBudget<Counts>[] {
    return [this.hosts, this.conversations, this.subnets, this.subnetPairs, this.protocols, this.vlans];
  }

  configure(config: Config): void {
    const { budgets, pins } = config.traffic;
    for (const [family, pinned] of Object.entries(pins)) {
      const budget = budgets[family as keyof typeof pins];
      if (pinned.length > budget)
        throw new ConfigError(
          ['traffic', 'pins', family],
          `${pinned.length} pins exceed the budget of ${budget}`,
        );
    }
    const keyOf = (label: string | Subnet, ...path: (string | number)[]): Int32Array => {
      if (typeof label === 'string' && !Object.hasOwn(config.subnets, label))
        throw new ConfigError(['traffic', 'pins', ...path], 'expected a name from subnets, or a prefix');
      const key = typeof label === 'string' ? this.subnetMap.keyOfName(label) : subnetKey(label);
      this.subnetMap.rename(key, 0);
      return key;
    };
    const subnets = pins.subnets.map((label, position) => keyOf(label, 'subnets', position));
    const names = Object.keys(config.subnets);
    if (names.length + subnets.length <= budgets.subnets / 2)
      subnets.push(...names.map((name) => keyOf(name)));
    const subnetPairs = pins.subnet_pairs.map(([first, second], position) =>
      pairKey(keyOf(first, 'subnet_pairs', position, 0), keyOf(second, 'subnet_pairs', position, 1)),
    );
    const conversations = pins.conversations.map(([first, second]) =>
      pairKey(hostKey(first), hostKey(second)),
    );
    this.hosts.configure(budgets.hosts, pinsOf(pins.hosts.map(hostKey)));
    this.conversations.configure(budgets.conversations, pinsOf(conversations));
    this.subnets.configure(budgets.subnets, pinsOf(subnets));
    this.subnetPairs.configure(budgets.subnet_pairs, pinsOf(subnetPairs));
    this.protocols.configure(budgets.protocols, (key) => pins.protocols.includes(this.protocolOf(key)[2]));
    this.vlans.configure(budgets.vlans, ([vlan]) => pins.vlans.includes(vlan));
  }

  countHosts(hosts: Batch): void {
    countRows(this.hosts, hosts);
  }

  countConversations(pairs: Batch): void {
    countRows(this.conversations, pairs);
  }

  countSubnets(subnets: Batch): void {
    const { key } = this.subnets;
    for (let slot = 0; slot < subnets.size; slot++) {
      copyWords(key, 0, subnets.ints, subnets.keyAt(slot), key.length);
      this.subnetMap.rename(key, 0);
      countRow(this.subnets, subnets, slot, false);
    }
  }

  countSubnetPairs(pairs: Batch): void {
    const { key } = this.subnetPairs;
    for (let slot = 0; slot < pairs.size; slot++) {
      copyWords(key, 0, pairs.ints, pairs.keyAt(slot), key.length);
      this.subnetMap.rename(key, 0);
      this.subnetMap.rename(key, EndWords.Subnet);
      countRow(this.subnetPairs, pairs, slot, orderEnds(key, EndWords.Subnet) > 0);
    }
  }

  countProtocol(protocol: ProtocolEntry, frames: number, bytes: number): void {
    const { network, transport, application } = protocolLabels(protocol);
    this.protocols.key[0] = this.protocolNumbers.numberOf([network, transport, application].join(SEPARATOR));
    this.protocols.seriesFor(bytes).send(frames, bytes);
    if (protocol.ipVersion !== 0) (protocol.ipVersion === 4 ? this.ipv4 : this.ipv6).send(frames, bytes);
  }

  countVlan(vlan: number, frames: number, bytes: number): void {
    this.vlans.key[0] = vlan;
    this.vlans.seriesFor(bytes).send(frames, bytes);
  }

  private protocolOf(key: Int32Array): string[] {
    return this.protocolNumbers.labels[key[0]].split(SEPARATOR);
  }
}
