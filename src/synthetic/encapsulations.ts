import { bytes, type Data, hex, sized, u16, u32, zeros } from './bytes';
import { peerOf } from './conversation';
import { Host } from './host';
import {
  type EthernetParts,
  EtherType,
  HeaderLength,
  ipFrame,
  IpProtocol,
  splitEthernet,
  udpDatagram,
} from './layers';
import { llcSnap, pppoeSession } from './links';
import { type Packet, type Packets, withBytes } from './packet';

const TUNNEL_ENDS = {
  v4: { client: '198.51.100.1', server: '198.51.100.2' },
  v6: { client: '2001:db8:ffff::1', server: '2001:db8:ffff::2' },
} as const;

interface Inner extends EthernetParts {
  readonly whole: Buffer;
  /** Makes a frame from one end of the tunnel to the other. */
  readonly outer: (protocol: number, ...parts: Data[]) => Buffer;
}

const BRIDGED_ETHERNET = u16(0x6558);
const NETWORK_ID = u32(42 << 8);

const afterMacs = (inner: Inner, ...parts: Data[]): Buffer => bytes(inner.to, inner.from, ...parts);
const tagged = (inner: Inner, tags: string): Buffer =>
  afterMacs(inner, hex(tags), inner.whole.subarray(HeaderLength.Macs));
const macsec = (inner: Inner, tag: string): Buffer => bytes(tagged(inner, `88e5 ${tag}`), zeros(16));
const gre = (inner: Inner, ...parts: Data[]): Buffer => inner.outer(IpProtocol.Gre, ...parts);
const udp = (inner: Inner, port: number, ...parts: Data[]): Buffer =>
  inner.outer(IpProtocol.Udp, udpDatagram(50_000, port, ...parts));

function gtp(inner: Inner, flags: number, optional: Data): Buffer {
  const length = optional.length + inner.payload.length;
  return udp(inner, 2152, [flags, 0xff], u16(length), u32(7), optional, inner.payload);
}

const ENCAPSULATIONS = {
  vlan: (inner) => tagged(inner, '8100 0064'),
  qinq: (inner) => tagged(inner, '88a8 0064 8100 00c8'),
  qinq9100: (inner) => tagged(inner, '9100 0064 8100 00c8'),
  llcSnap: (inner) => afterMacs(inner, sized(u16, llcSnap(inner), inner.payload)),
  mpls: (inner) => afterMacs(inner, hex('8847 00064040 000c8140'), inner.payload),
  mplsPseudowire: (inner) => afterMacs(inner, hex('8847 00064140'), zeros(4), inner.whole),
  pppoe: (inner) => afterMacs(inner, u16(0x8864), pppoeSession(inner), inner.payload),
  vnTag: (inner) => tagged(inner, '8926 80050007'),
  eTag: (inner) => tagged(inner, '893f 0000 0005 0000'),
  ciscoMetadata: (inner) => tagged(inner, '8909 0101 0001 000a'),
  ciscoTimestamp: (inner) => tagged(inner, '8988 0000075bcd15'),
  macsec: (inner) => macsec(inner, '00 00 00000001'),
  macsecWithChannel: (inner) => macsec(inner, '20 00 00000001 020000000001 0001'),
  backbone: (inner) => afterMacs(inner, hex('88a8 0064 88e7 00000009'), inner.whole),
  fabricPath: (inner) => afterMacs(inner, hex('8903 0060'), inner.whole, zeros(4)),
  ipInIp: (inner) =>
    inner.outer(inner.type === EtherType.Ipv4 ? IpProtocol.Ipv4 : IpProtocol.Ipv6, inner.payload),
  gre: (inner) => gre(inner, zeros(2), u16(inner.type), inner.payload),
  greKeyed: (inner) => gre(inner, u16(0x3000), u16(inner.type), u32(42), u32(1), inner.payload),
  greBridged: (inner) => gre(inner, zeros(2), BRIDGED_ETHERNET, inner.whole),
  erspan1: (inner) => gre(inner, hex('0000 88be'), inner.whole),
  erspan2: (inner) => gre(inner, hex('1000 88be 00000001 1000 0001 00000000'), inner.whole),
  erspan3: (inner) => gre(inner, hex('1000 22eb 00000001 2000 0001 00000000 0000 0000'), inner.whole),
  erspan3Platform: (inner) =>
    gre(inner, hex('1000 22eb 00000001 2000 0001 00000000 0000 0001 0c000000 00000000'), inner.whole),
  vxlan: (inner) => udp(inner, 4789, u32(0x08000000), NETWORK_ID, inner.whole),
  vxlanGpe: (inner) =>
    udp(inner, 4790, [0x0c, 0, 0, inner.type === EtherType.Ipv4 ? 1 : 2], NETWORK_ID, inner.payload),
  vxlanGpeBridged: (inner) => udp(inner, 4790, [0x0c, 0, 0, 3], NETWORK_ID, inner.whole),
  tzsp: (inner) => udp(inner, 37_008, hex('01 00 0001 00 28 04 00000007 01'), inner.whole),
  geneve: (inner) => udp(inner, 6081, zeros(2), BRIDGED_ETHERNET, NETWORK_ID, inner.whole),
  geneveOptions: (inner) =>
    udp(inner, 6081, [2, 0], u16(inner.type), NETWORK_ID, hex('ffff 01 01 00000000'), inner.payload),
  gtpU: (inner) => gtp(inner, 0x30, []),
  gtpUExtended: (inner) => gtp(inner, 0x34, hex('0000 00 85 01 0009 00')),
} satisfies Record<string, (inner: Inner) => Buffer>;

export type Encapsulation = keyof typeof ENCAPSULATIONS;
export const ENCAPSULATION_NAMES = Object.keys(ENCAPSULATIONS) as Encapsulation[];

/** A function that tags one Ethernet frame, or sends it through a tunnel between the TUNNEL_ENDS. */
export function encapsulator(
  kind: Encapsulation,
  outerFamily: 'v4' | 'v6' = 'v4',
): (packet: Packet) => Packet {
  const { client, server } = TUNNEL_ENDS[outerFamily];
  const ends = { client: new Host(client), server: new Host(server) };
  return (packet) => {
    const outer = (protocol: number, ...parts: Data[]): Buffer =>
      ipFrame(ends[packet.from], ends[peerOf(packet.from)], protocol, parts);
    return withBytes(
      packet,
      ENCAPSULATIONS[kind]({ ...splitEthernet(packet.bytes), whole: packet.bytes, outer }),
    );
  };
}

/** Wraps every frame. Apply it again to nest. */
export function encapsulate(packets: Packets, kind: Encapsulation, outerFamily?: 'v4' | 'v6'): Packet[] {
  return [...packets].map(encapsulator(kind, outerFamily));
}
