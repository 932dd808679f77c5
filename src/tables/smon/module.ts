import { Slot } from '../../store/hash-rows';
import { heaviest } from '../../store/heaviest';
import { Address } from '../../util/address';
import { Subnet } from '../../util/subnet';
import type { Collection, EndFilter } from '../rmon2/collection';
import { ActiveApplications } from './active-applications';
import { isV4At, PrefixSet } from './prefix-set';

/** How many entities a module places, numbered from 1. */
export const MODULE_PLACES = 64;

export interface Placement {
  readonly type: 'empty' | 'autoLearn' | 'filter';
  readonly subnet: Subnet;
}

export interface ModuleFilterEntry {
  readonly moduleId: number;
  readonly place: number;
  readonly subnet: Subnet;
}

const EMPTY: Placement = { type: 'empty', subnet: new Subnet(Address.v4(0), 0) };

/** What SMON2 keeps for each router module. A capture source plays that part. */
export class SmonModule {
  readonly applications = new ActiveApplications();
  /** By place. Call `refresh` after a change. */
  readonly filter = new Map<number, ModuleFilterEntry>();
  /** Off, the source's matrices count only what `watched` covers. */
  autoLearn = true;
  /** The probe's filter and the module's own. */
  watched = new PrefixSet([]);
  /** By place, less 1. */
  private learned: (Address | undefined)[] = [];

  constructor(readonly id: number) {}

  get matrixFilter(): EndFilter | undefined {
    return this.autoLearn ? undefined : (words, at) => this.watched.covers(words, at);
  }

  refresh(probeFilter: readonly Subnet[]): void {
    this.watched = new PrefixSet([...probeFilter, ...this.subnets]);
  }

  /** Places that have been free since the last review go to the heaviest IPv4 hosts that have none. */
  placements(hosts: Collection | undefined): Placement[] {
    const learned = hosts && this.autoLearn ? this.filled(hosts, this.learned) : [];
    return Array.from({ length: MODULE_PLACES }, (_, position): Placement => {
      const subnet = this.filter.get(position + 1)?.subnet;
      const host = learned[position];
      if (subnet) return { type: 'filter', subnet };
      return host ? { type: 'autoLearn', subnet: new Subnet(host, 32) } : EMPTY;
    });
  }

  /** Gives the places to the heaviest hosts. A host that is still among them stays where it is. */
  review(hosts: Collection | undefined): void {
    const heaviestHosts = hosts && this.autoLearn ? this.filled(hosts, []) : [];
    const staying = this.learned.map((host) => heaviestHosts.find((other) => host && other?.equals(host)));
    this.learned = hosts && this.autoLearn ? this.filled(hosts, staying) : [];
  }

  private get subnets(): Subnet[] {
    return Array.from(this.filter.values(), ({ subnet }) => subnet);
  }

  private filled(hosts: Collection, holders: readonly (Address | undefined)[]): (Address | undefined)[] {
    const { network } = hosts;
    const placed = new Set<number>();
    const filtered = new Set(this.subnets.map(String));
    const isWanted = (host: Address): boolean => host.isV4 && !filtered.has(`${host.toString()}/32`);
    const learned = Array.from({ length: MODULE_PLACES }, (_, position) => {
      const host = holders[position];
      if (!host || this.filter.has(position + 1) || !isWanted(host)) return undefined;
      host.store(network.table.key, 0);
      const slot = network.table.find();
      placed.add(slot);
      return slot === Slot.None ? undefined : host;
    });
    const free = [...learned.keys()].filter(
      (position) => !learned[position] && !this.filter.has(position + 1),
    );
    if (free.length === 0) return learned;
    const weigh = (slot: number): number =>
      placed.has(slot) || !isV4At(network.table.ints, hosts.endAt(slot, 0))
        ? 0
        : network.octets(slot, 0) + network.octets(slot, 1);
    const newcomers = heaviest(network.table, MODULE_PLACES, weigh)
      .map((slot) => hosts.address(slot))
      .filter(isWanted);
    for (const position of free) learned[position] = newcomers.shift();
    return learned;
  }
}
