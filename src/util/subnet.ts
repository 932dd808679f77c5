import { Address } from './address';

const V4_PREFIX_OFFSET = 96;

function maskWord(bits: number): number {
  return bits <= 0 ? 0 : bits >= 32 ? -1 : -1 << (32 - bits);
}

export class Subnet {
  readonly network: Address;
  readonly mask: Address;

  /** `prefixLength` counts in the address's own family: up to 32, or up to 128. */
  constructor(
    address: Address,
    readonly prefixLength: number,
  ) {
    const bits = address.isV4 ? prefixLength + V4_PREFIX_OFFSET : prefixLength;
    const mask = new Address(maskWord(bits), maskWord(bits - 32), maskWord(bits - 64), maskWord(bits - 96));
    this.mask = mask;
    this.network = new Address(
      address.w0 & mask.w0,
      address.w1 & mask.w1,
      address.w2 & mask.w2,
      address.w3 & mask.w3,
    );
  }

  /** Reads CIDR notation. A bare address is a subnet of one. */
  static parse(text: string): Subnet | undefined {
    const [, host = '', length] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
    const address = Address.parse(host);
    if (!address) return undefined;
    const longest = address.isV4 ? 32 : 128;
    const prefixLength = length === undefined ? longest : Number(length);
    return prefixLength <= longest ? new Subnet(address, prefixLength) : undefined;
  }

  contains(address: Address): boolean {
    const { mask, network } = this;
    return (
      (address.w3 & mask.w3) === network.w3 &&
      (address.w2 & mask.w2) === network.w2 &&
      (address.w1 & mask.w1) === network.w1 &&
      (address.w0 & mask.w0) === network.w0 &&
      address.isV4 === network.isV4
    );
  }

  toString(): string {
    return `${this.network.toString()}/${this.prefixLength}`;
  }
}
