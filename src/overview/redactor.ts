import { createHmac, randomBytes } from 'node:crypto';
import { Address } from '../util/address';
import { Subnet } from '../util/subnet';
import { SENSITIVITIES } from './sensitivity';

/** Whatever may be an address or a subnet. Parsing decides. */
const CANDIDATE = /(?:[\da-f]{0,4}:){2,7}[\da-f]{0,4}(?:\/\d+)?|\d+(?:\.\d+){3}(?:\/\d+)?/g;

/**
 * Drops names and paths, and replaces addresses. As in Crypto-PAn, each bit is flipped or not by a keyed hash of
 * the bits before it, so hosts that share a prefix still do. It keeps no table, and its key dies with it.
 */
export class Redactor {
  private readonly key = randomBytes(32);

  /** A copy of JSON in the API's terms, at any depth. */
  fields<Value>(value: Value): Value {
    return this.field('', value) as Value;
  }

  /** Replaces each address and subnet in it. */
  text(text: string): string {
    return text.replace(CANDIDATE, (candidate) => {
      const subnet = Subnet.parse(candidate);
      if (!subnet) return candidate;
      const replaced = this.permute(subnet, false);
      return (candidate.includes('/') ? replaced : replaced.network).toString();
    });
  }

  /** What a subnet that has been shown stands for. */
  original(subnet: Subnet): Subnet {
    return this.permute(subnet, true);
  }

  private field(name: string, value: unknown): unknown {
    if (typeof value === 'string') {
      const sensitivity = SENSITIVITIES.get(name);
      return sensitivity === 'plain' ? value : sensitivity === 'addresses' ? this.text(value) : null;
    }
    if (Array.isArray(value)) return value.map((each) => this.field(name, each));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, this.field(key, each)]));
  }

  private permute({ network, prefixLength }: Subnet, isInverse: boolean): Subnet {
    const given = network.toBytes();
    const result = Buffer.from(given);
    const original = isInverse ? result : given;
    for (let at = 0; at < given.length; at++) {
      // One hash has a bit for each of the 255 prefixes within a byte.
      const flips = createHmac('sha256', this.key)
        .update(`${given.length}`)
        .update(original.subarray(0, at))
        .digest();
      for (let bit = 7; bit >= 0; bit--) {
        const prefix = (0x100 | original[at]) >> (bit + 1);
        result[at] ^= ((flips[prefix >> 3] >> (prefix & 7)) & 1) << bit;
      }
    }
    return new Subnet(Address.fromBytes(result), prefixLength);
  }
}
