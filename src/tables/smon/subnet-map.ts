import type { Config } from '../../config/schema';
import { Slot } from '../../store/hash-rows';
import { Address } from '../../util/address';
import { Subnet } from '../../util/subnet';
import { LabelNumbers } from '../rmon2/series/labels';
import { isV4At, LENGTH_WORD, maskInto, PrefixSet, subnetAt } from './prefix-set';

/** In place of a prefix length: the key's first word is the number of a name. */
const NAMED = -1;

/** Which subnet an address belongs to: the longest named prefix, or else one of the configured size. */
export class SubnetMap {
  private named = new PrefixSet([]);
  /** By slot in `named`. */
  private nameNumbers: number[] = [];
  private readonly names = new LabelNumbers();
  private likeV4 = new Subnet(Address.v4(0), 0);
  private likeV6 = new Subnet(new Address(), 0);

  configure({ subnets, traffic }: Config): void {
    const named = Object.entries(subnets).flatMap(([name, prefixes]) =>
      [prefixes].flat().map((prefix) => ({ name, prefix })),
    );
    this.named = new PrefixSet(named.map(({ prefix }) => prefix));
    this.nameNumbers = named.map(({ name }) => this.names.numberOf(name));
    this.likeV4 = new Subnet(Address.v4(0), traffic.ipv4_prefix_length);
    this.likeV6 = new Subnet(new Address(), traffic.ipv6_prefix_length);
  }

  /** Writes the key of the subnet of the address at `at`. */
  place(words: Int32Array, at: number, key: Int32Array, keyAt: number): void {
    if (this.nameNumbers.length > 0 && this.named.place(words, at, key, keyAt)) return;
    maskInto(isV4At(words, at) ? this.likeV4 : this.likeV6, words, at, key, keyAt);
  }

  /** The name of the longest named prefix that holds an address. */
  nameFor(address: Address): string | undefined {
    const key = new Int32Array(LENGTH_WORD + 1);
    address.store(key, 0);
    return this.named.place(key, 0, key, 0) ? this.nameOf(key, 0) : undefined;
  }

  nameOf(words: Int32Array, at: number): string | undefined {
    const slot = this.named.slotOf(words, at);
    return slot === Slot.None ? undefined : this.names.labels[this.nameNumbers[slot]];
  }

  /** Turns the key of a named subnet into that of its name, which its other prefixes share. */
  rename(key: Int32Array, at: number): void {
    const slot = this.nameNumbers.length > 0 ? this.named.slotOf(key, at) : Slot.None;
    if (slot === Slot.None) return;
    key.fill(0, at, at + LENGTH_WORD);
    key[at] = this.nameNumbers[slot];
    key[at + LENGTH_WORD] = NAMED;
  }

  keyOfName(name: string): Int32Array {
    return Int32Array.of(this.names.numberOf(name), 0, 0, 0, NAMED);
  }

  /** Of a key that has been through `rename`. */
  label(key: Int32Array, at: number): string {
    return key[at + LENGTH_WORD] === NAMED ? this.names.labels[key[at]] : subnetAt(key, at).toString();
  }
}
