import { copyWords } from '../../store/copy-words';
import { HashRows, Slot } from '../../store/hash-rows';
import { Address, AddressLayout } from '../../util/address';
import { Subnet } from '../../util/subnet';
import { EndWords } from '../rmon2/batch';

/** A subnet's key is its network address, then its prefix length. */
export const LENGTH_WORD: number = EndWords.Host;

export function subnetKey({ network, prefixLength }: Subnet): Int32Array {
  return Int32Array.of(network.w0, network.w1, network.w2, network.w3, prefixLength);
}

export function subnetAt(words: Int32Array, at: number): Subnet {
  return new Subnet(Address.at(words, at), words[at + LENGTH_WORD]);
}

export function isV4At(words: Int32Array, at: number): boolean {
  return words[at + 2] === (AddressLayout.V4Marker as number) && (words[at] | words[at + 1]) === 0;
}

/** Writes the key of the subnet, of the same size as `like`, that holds the address at `at`. */
export function maskInto(like: Subnet, words: Int32Array, at: number, key: Int32Array, keyAt: number): void {
  const { mask } = like;
  key[keyAt] = words[at] & mask.w0;
  key[keyAt + 1] = words[at + 1] & mask.w1;
  key[keyAt + 2] = words[at + 2] & mask.w2;
  key[keyAt + 3] = words[at + 3] & mask.w3;
  key[keyAt + LENGTH_WORD] = like.prefixLength;
}

/** The four or sixteen octets of a subnet's mask. */
export function maskOctets({ network, mask }: Subnet): Buffer {
  const octets = Buffer.alloc(16);
  [mask.w0, mask.w1, mask.w2, mask.w3].forEach((word, position) => octets.writeInt32BE(word, position * 4));
  return network.isV4 ? octets.subarray(12) : octets;
}

/** Undefined unless the mask suits the address, and its ones come first. */
export function subnetWithMask(address: Address, mask: Buffer): Subnet | undefined {
  const ones = [...mask].reduce((total, octet) => total + Math.clz32(~(octet << 24)), 0);
  const subnet = new Subnet(address, ones);
  return maskOctets(subnet).equals(mask) ? subnet : undefined;
}

/** Finds the longest of any number of prefixes, with one look-up for each length in use. */
export class PrefixSet {
  private readonly rows: HashRows;
  /** One subnet of each length, longest first. */
  private readonly v4Lengths: Subnet[];
  private readonly v6Lengths: Subnet[];

  /** Without repeats, each subnet's slot is its position. */
  constructor(subnets: readonly Subnet[]) {
    this.rows = new HashRows(subnets.length, EndWords.Subnet, EndWords.Subnet + 1);
    for (const subnet of subnets) if (this.slotOf(subnetKey(subnet), 0) === Slot.None) this.rows.insert();
    const lengths = (isV4: boolean): Subnet[] => {
      const family = subnets.filter(({ network }) => network.isV4 === isV4);
      const byLength = new Map(family.map((subnet) => [subnet.prefixLength, subnet]));
      return [...byLength.values()].sort((a, b) => b.prefixLength - a.prefixLength);
    };
    this.v4Lengths = lengths(true);
    this.v6Lengths = lengths(false);
  }

  get size(): number {
    return this.rows.size;
  }

  /** Of the subnet whose key is at `at`. */
  slotOf(words: Int32Array, at: number): number {
    copyWords(this.rows.key, 0, words, at, EndWords.Subnet);
    return this.rows.find();
  }

  has(words: Int32Array, at: number): boolean {
    return this.slotOf(words, at) !== Slot.None;
  }

  /** Whether any prefix holds the address at `at`. */
  covers(words: Int32Array, at: number): boolean {
    const { rows } = this;
    const lengths = isV4At(words, at) ? this.v4Lengths : this.v6Lengths;
    for (let i = 0; i < lengths.length; i++) {
      maskInto(lengths[i], words, at, rows.key, 0);
      if (rows.find() !== Slot.None) return true;
    }
    return false;
  }

  /** Writes the key of the longest prefix that holds the address at `at`, if there is one. */
  place(words: Int32Array, at: number, key: Int32Array, keyAt: number): boolean {
    if (!this.covers(words, at)) return false;
    copyWords(key, keyAt, this.rows.key, 0, EndWords.Subnet);
    return true;
  }
}
