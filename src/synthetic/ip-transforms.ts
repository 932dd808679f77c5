import { bytes, u16, u32, zeros } from './bytes';
import { EtherType, HeaderLength, IpProtocol, sealIpv4, splitEthernet } from './layers';
import { type Packet, type Packets, withBytes } from './packet';

/** Rewrites the outermost IP packet of each Ethernet frame into any number of packets. */
function rewriteIp(
  packets: Packets,
  rewrite: (ip: Buffer, isV4: boolean, index: number) => Buffer[],
): Packet[] {
  return [...packets].flatMap((packet, index) => {
    const { header, type, payload, isIp } = splitEthernet(packet.bytes);
    if (!isIp) return [packet];
    const rewritten = rewrite(Buffer.from(payload), type === EtherType.Ipv4, index);
    return rewritten.map((ip) => withBytes(packet, bytes(header, ip)));
  });
}

function withIpv6Payload(ip: Buffer, nextHeader: number, payload: Buffer): Buffer {
  const result = bytes(ip.subarray(0, HeaderLength.Ipv6), payload);
  result.writeUInt16BE(payload.length, 4);
  result[6] = nextHeader;
  return result;
}

function ipv4Fragment(ip: Buffer, piece: Buffer, offset: number, more: boolean): Buffer {
  const result = bytes(ip.subarray(0, HeaderLength.Ipv4), piece);
  result.writeUInt16BE(result.length, 2);
  result.writeUInt16BE((more ? 0x2000 : 0) | (offset >> 3), 6);
  return sealIpv4(result);
}

/** Splits IP payloads longer than `size`, a multiple of 8. `arrange` may reorder or drop the pieces. */
export function fragment(
  packets: Packets,
  size: number,
  arrange: (pieces: Buffer[]) => Buffer[] = (pieces) => pieces,
): Packet[] {
  if (size <= 0 || size % 8 !== 0) throw new Error(`fragment size ${size} is not a positive multiple of 8`);
  return rewriteIp(packets, (ip, isV4, index) => {
    const payload = ip.subarray(isV4 ? HeaderLength.Ipv4 : HeaderLength.Ipv6);
    if (payload.length <= size) return [ip];
    const pieces: Buffer[] = [];
    for (let offset = 0; offset < payload.length; offset += size) {
      const piece = payload.subarray(offset, offset + size);
      const more = offset + size < payload.length;
      if (isV4) {
        pieces.push(ipv4Fragment(ip, piece, offset, more));
      } else {
        const header = bytes([ip[6], 0], u16(offset | Number(more)), u32(index + 1));
        pieces.push(withIpv6Payload(ip, IpProtocol.Fragment, bytes(header, piece)));
      }
    }
    return arrange(pieces);
  });
}

const EIGHT_BYTES_OF_PADDING = [0, 1, 4, 0, 0, 0, 0];

/** Each header's number, and its bytes after the next-header field. */
const EXTENSIONS = {
  hopByHop: { type: 0, body: EIGHT_BYTES_OF_PADDING },
  routing: { type: 43, body: bytes([2, 253, 0], zeros(20)) },
  atomicFragment: { type: IpProtocol.Fragment, body: bytes(zeros(3), u32(1)) },
  authentication: { type: 51, body: bytes([4, 0, 0], u32(256), u32(1), zeros(12)) },
  destination: { type: 60, body: EIGHT_BYTES_OF_PADDING },
};

export type Extension = keyof typeof EXTENSIONS;
export const EXTENSION_NAMES = Object.keys(EXTENSIONS) as Extension[];

/** Puts extension headers into each IPv6 packet, in the order given. */
export function extendIpv6(packets: Packets, ...names: Extension[]): Packet[] {
  const prepend = (ip: Buffer, name: Extension): Buffer => {
    const { type, body } = EXTENSIONS[name];
    return withIpv6Payload(ip, type, bytes([ip[6]], body, ip.subarray(HeaderLength.Ipv6)));
  };
  return rewriteIp(packets, (ip, isV4) => [isV4 ? ip : names.reduceRight(prepend, ip)]);
}

/** Gives each IPv4 header an empty record-route option of this many words. */
export function addIpv4Options(packets: Packets, words: number): Packet[] {
  return rewriteIp(packets, (ip, isV4) => {
    if (!isV4) return [ip];
    const options = bytes([7, words * 4 - 1, 4], zeros(words * 4 - 3));
    const result = bytes(ip.subarray(0, HeaderLength.Ipv4), options, ip.subarray(HeaderLength.Ipv4));
    result[0] += words;
    result.writeUInt16BE(result.length, 2);
    return [sealIpv4(result)];
  });
}

/** Zeroes the length of each IP packet, as segmentation offload does. */
export function offload(packets: Packets): Packet[] {
  return rewriteIp(packets, (ip, isV4) => {
    ip.writeUInt16BE(0, isV4 ? 2 : 4);
    return [isV4 ? sealIpv4(ip) : ip];
  });
}
