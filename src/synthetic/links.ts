import { LinkType } from '../capture/frame';
import { bytes, type Data, hex, u16, u16le, u32, u32le, zeros } from './bytes';
import { type EthernetParts, EtherType, splitEthernet } from './layers';
import { type Packet, type Packets, withBytes } from './packet';

/** What goes before the network packet. `outgoing` is true for the server's packets. */
type Header = (frame: EthernetParts, outgoing: boolean) => Data[];

const ACCESS_POINT = hex('02:00:00:00:00:aa');
const RADIOTAP_WITH_FLAGS = hex('00 00 0900 02000000 00');

const isV4 = (frame: EthernetParts): boolean => frame.type === EtherType.Ipv4;
const bsdFamily = (frame: EthernetParts): number => (isV4(frame) ? 2 : 24);

const pppProtocol = (frame: EthernetParts): number[] => u16(isV4(frame) ? 0x21 : 0x57);
export const llcSnap = (frame: EthernetParts): Buffer => bytes(hex('aaaa03 000000'), u16(frame.type));

export function pppoeSession(frame: EthernetParts): Buffer {
  return bytes([0x11, 0], u16(1), u16(frame.payload.length + 2), pppProtocol(frame));
}

export type CookedLink = 'sll' | 'sll2';
export const LOOPBACK_INDEX = 1;

/** What Linux shows of a frame on the interface with this index. */
export function cookedHeader(
  link: CookedLink,
  frame: EthernetParts,
  outgoing: boolean,
  index: number,
): Data[] {
  const hardwareType = u16(index === LOOPBACK_INDEX ? 772 : 1);
  const packetType = outgoing ? 4 : 0;
  return link === 'sll'
    ? [u16(packetType), hardwareType, u16(6), frame.from, zeros(2), u16(frame.type)]
    : [u16(frame.type), zeros(2), u32(index), hardwareType, [packetType, 6], frame.from, zeros(2)];
}

/** A data frame from a station to its access point, or back. */
function wireless(frame: EthernetParts, outgoing: boolean, qos: boolean): Data[] {
  const addresses = outgoing ? [frame.to, ACCESS_POINT, frame.from] : [ACCESS_POINT, frame.from, frame.to];
  return [[qos ? 0x88 : 0x08, outgoing ? 2 : 1, 0, 0], ...addresses, zeros(qos ? 4 : 2), llcSnap(frame)];
}

/** The attributes are the hook, a prefix that needs padding, and the packet. */
function nflog(frame: EthernetParts, outgoing: boolean): Data[] {
  const hook = [u16le(8), u16le(1), u16(frame.type), [outgoing ? 3 : 1, 0]];
  const prefix = [u16le(6), u16le(10), 'a', zeros(3)];
  return [[isV4(frame) ? 2 : 10, 0, 0, 5], ...hook, ...prefix, u16le(frame.payload.length + 4), u16le(9)];
}

function pktap(frame: EthernetParts, outgoing: boolean): Data[] {
  const start = [u32le(108), u32le(1), u32le(LinkType.Ethernet), 'en0', zeros(21)];
  return [...start, u32le(outgoing ? 2 : 1), zeros(68), frame.header];
}

const LINKS = {
  sll: [LinkType.LinuxSll, (frame, out) => cookedHeader('sll', frame, out, 2)],
  sll2: [LinkType.LinuxSll2, (frame, out) => cookedHeader('sll2', frame, out, 2)],
  raw: [LinkType.Raw, () => []],
  null: [LinkType.Null, (frame) => [u32le(bsdFamily(frame))]],
  nullBigEndian: [LinkType.Null, (frame) => [u32(bsdFamily(frame))]],
  loop: [LinkType.Loop, (frame) => [u32(bsdFamily(frame))]],
  ppp: [LinkType.Ppp, (frame) => [pppProtocol(frame)]],
  pppCompressed: [LinkType.Ppp, (frame) => [pppProtocol(frame).slice(1)]],
  pppFramed: [LinkType.Ppp, (frame) => [[0xff, 3], pppProtocol(frame)]],
  pppHdlc: [LinkType.PppHdlc, (frame) => [[0xff, 3], pppProtocol(frame)]],
  pppEther: [LinkType.PppEther, (frame) => [pppoeSession(frame)]],
  wifi: [LinkType.Ieee80211, (frame, out) => wireless(frame, out, false)],
  radiotap: [LinkType.Radiotap, (frame, out) => [RADIOTAP_WITH_FLAGS, ...wireless(frame, out, true)]],
  ciscoHdlc: [LinkType.CiscoHdlc, (frame) => [[0x0f, 0], u16(frame.type)]],
  nflog: [LinkType.Nflog, nflog],
  pktap: [LinkType.Pktap, pktap],
  ppi: [
    LinkType.Ppi,
    (frame, out) => [zeros(2), u16le(8), u32le(LinkType.Ieee80211), ...wireless(frame, out, false)],
  ],
} satisfies Record<string, [LinkType, Header]>;

export type Link = keyof typeof LINKS;
export const LINK_NAMES = Object.keys(LINKS) as Link[];

/** Moves the IP packets to another link type, as captured on the server. Other frames are left out. */
export function relink(packets: Packets, link: Link): Packet[] {
  const [linkType, header]: [LinkType, Header] = LINKS[link];
  return [...packets].flatMap((packet) => {
    const frame = splitEthernet(packet.bytes);
    if (!frame.isIp) return [];
    return [withBytes(packet, bytes(...header(frame, packet.from === 'server'), frame.payload), linkType)];
  });
}
