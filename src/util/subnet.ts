import { Address } from './address';

const V4_PREFIX_OFFSET = 96;

function maskWord(bits: number): number {
  return bits <= 0 ? 0 : bits >= 32 ? -1 : -1 << (32 - bits);
}

/** The prefix length of a netmask such as 255.255.255.0. */
export function netmaskLength(text: string): number | undefined {
  const mask = Address.parse(text);
  if (!mask?.isV4) return undefined;
  const length = Math.clz32(~mask.w3);
  return mask.w3 === maskWord(length) ? length : undefined;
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

  /** Reads CIDR notation, or an address and its netmask. A bare address is a subnet of one. */
  static parse(text: string): Subnet | undefined {
    const [, host = '', length, mask] = /^([^/ ]+)(?:\/(\d{1,3})|[/ ]([\d.]{7,15}))?$/.exec(text) ?? [];
    const address = Address.parse(host);
    if (!address) return undefined;
    if (mask !== undefined) {
      const bits = address.isV4 ? netmaskLength(mask) : undefined;
      // In an access list, `10.0.0.1 0.0.0.0` is one host. As a netmask it would be every host.
      return bits === undefined || (bits === 0 && !address.isUnspecified)
        ? undefined
        : new Subnet(address, bits);
    }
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
