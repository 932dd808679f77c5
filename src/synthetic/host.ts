import { Address } from '../util/address';
import { bytes, hex, u32 } from './bytes';

export const BROADCAST_MAC = 'ff:ff:ff:ff:ff:ff';

function macOf(address: Address): Buffer {
  const { w0, w1, w2, w3 } = address;
  if (!address.isV4) {
    return address.isGroup ? bytes([0x33, 0x33], u32(w3)) : bytes([2, 6], u32(w0 ^ w1 ^ w2 ^ w3));
  }
  if (w3 === -1) return hex(BROADCAST_MAC);
  return address.isGroup ? bytes([1, 0], u32(0x5e000000 | (w3 & 0x7fffff))) : bytes([2, 0], u32(w3));
}

/** One end of a conversation. Its MAC follows from its address: 10.0.0.1 has 02:00:0a:00:00:01. */
export class Host {
  readonly address: Buffer;
  readonly mac: Buffer;
  private ipId = 0;

  constructor(readonly name: string) {
    const address = Address.parse(name);
    if (!address) throw new Error(`${name} is not an IP address`);
    this.address = address.toBytes();
    this.mac = macOf(address);
  }

  get isV4(): boolean {
    return this.address.length === 4;
  }

  nextIpId(): number {
    this.ipId = (this.ipId % 0xffff) + 1;
    return this.ipId;
  }
}
