import { type Frame, LinkType } from '../capture/frame';
import { decodeNflog, decodePktap, decodePpi } from './capture-headers';
import { decodeLinuxSll, decodeLinuxSll2, decodeNull } from './cooked';
import { decodeEthernet, decodeLlc, decodeVlan } from './ethernet';
import { readFastPath } from './fast-path';
import { decodeGre } from './gre';
import { decodeIp, decodeIpv4, decodeIpv6, decodeIpv6Extension } from './ip';
import { FAULT_NAMES, Layer } from './layer';
import { followLinkType } from './link-types';
import { decodeMpls } from './mpls';
import { EtherType } from './numbers';
import { Cursor, EthernetOctets, type Packet, Transport } from './packet';
import { decodeHdlc, decodePpp, decodePppoe } from './ppp';
import { Reassembler } from './reassembler';
import { decodeMacsec, skipTag, skipToFrame } from './switch-tags';
import { LinkFlag } from './tags';
import { decodeIcmp, decodeTcp, decodeUdp } from './transport';
import { decodeGeneve, decodeGtp, decodeTzsp, decodeVxlan, decodeVxlanGpe } from './udp-tunnels';
import { isUnread, UnreadFramings } from './unread-framings';
import { decodeIeee80211, decodeRadiotap } from './wireless';

/** In one frame: every tag, label, tunnel and extension counts. */
const MOST_HEADERS = 32;

function octetsOf(frame: Frame): number {
  if (frame.linkType !== LinkType.Ethernet || frame.fcsLength > 0) return frame.wireLength;
  return Math.max(frame.wireLength, EthernetOctets.Shortest) + EthernetOctets.Fcs;
}

function begin(frame: Frame, packet: Packet): void {
  packet.at = frame.offset;
  packet.hardEnd = Cursor.NoEnd;
  packet.end = frame.offset + frame.capturedLength;
  packet.endAt(frame.offset + Math.max(frame.wireLength, frame.capturedLength) - frame.fcsLength);
  packet.frameOctets = packet.octets = octetsOf(frame);
  packet.tags = LinkFlag.Present;
  packet.transport = Transport.None;
  packet.macs0 = packet.macs1 = packet.macs2 = packet.ports = 0;
  packet.etherType = EtherType.None;
  packet.ipVersion = 0;
}

/** A switch, not a table of functions, so that the common decoders are inlined. */
function decodeLayer(packet: Packet, layer: Layer): Layer {
  switch (layer) {
    case Layer.Ethernet:
      return decodeEthernet(packet);
    case Layer.Ipv4:
      return decodeIpv4(packet);
    case Layer.Tcp:
      return decodeTcp(packet);
    case Layer.Udp:
      return decodeUdp(packet);
    case Layer.Ipv6:
      return decodeIpv6(packet);
    case Layer.Vlan:
      return decodeVlan(packet);
    case Layer.Vxlan:
      return decodeVxlan(packet);
    case Layer.Icmp:
      return decodeIcmp(packet);
    case Layer.Ip:
      return decodeIp(packet);
    case Layer.Ipv6Extension:
      return decodeIpv6Extension(packet);
    case Layer.Llc:
      return decodeLlc(packet);
    case Layer.Mpls:
      return decodeMpls(packet);
    case Layer.Pppoe:
      return decodePppoe(packet);
    case Layer.Ppp:
      return decodePpp(packet);
    case Layer.Null:
      return decodeNull(packet);
    case Layer.LinuxSll:
      return decodeLinuxSll(packet);
    case Layer.LinuxSll2:
      return decodeLinuxSll2(packet);
    case Layer.Radiotap:
      return decodeRadiotap(packet);
    case Layer.Ieee80211:
      return decodeIeee80211(packet, false);
    case Layer.Gre:
      return decodeGre(packet);
    case Layer.Geneve:
      return decodeGeneve(packet);
    case Layer.Gtp:
      return decodeGtp(packet);
    default:
      return decodeRareLayer(packet, layer);
  }
}

function decodeRareLayer(packet: Packet, layer: Layer): Layer {
  switch (layer) {
    case Layer.VnTag:
      return skipTag(packet, 4);
    case Layer.SixByteTag:
      return skipTag(packet, 6);
    case Layer.Macsec:
      return decodeMacsec(packet);
    case Layer.BackboneService:
      return skipToFrame(packet, 4);
    case Layer.FabricPath:
      return skipToFrame(packet, 2);
    case Layer.Hdlc:
      return decodeHdlc(packet);
    case Layer.Nflog:
      return decodeNflog(packet);
    case Layer.Pktap:
      return decodePktap(packet);
    case Layer.Ppi:
      return decodePpi(packet);
    case Layer.VxlanGpe:
      return decodeVxlanGpe(packet);
    case Layer.Tzsp:
      return decodeTzsp(packet);
    default:
      return layer;
  }
}

export function walk(packet: Packet, first: Layer, headersRead: number): void {
  let layer = first;
  let headers = headersRead;
  for (; layer > Layer.Fragment && layer < Layer.FirstFault; headers++) {
    layer = headers < MOST_HEADERS ? decodeLayer(packet, layer) : Layer.TooDeep;
  }
  packet.stoppedAt = layer;
  packet.headersRead = headers;
}

/** For any frame. `packet` must have its bytes. */
export function readLayers(frame: Frame, packet: Packet): void {
  begin(frame, packet);
  walk(packet, followLinkType(packet, frame.linkType), 0);
}

/**
 * Walks a frame's headers down to the innermost transport, or to a fragment. It changes nothing but
 * `packet`, so frames can be read ahead of their turn.
 */
export function readHeaders(frame: Frame, packet: Packet): void {
  if (packet.view !== frame.view) {
    packet.bytes = frame.bytes;
    packet.view = frame.view;
  }
  packet.seconds = frame.seconds;
  packet.nanoseconds = frame.nanoseconds;
  packet.direction = frame.direction;
  packet.frames = 1;
  if (!readFastPath(frame, packet)) readLayers(frame, packet);
}

/** The part of decoding that has a memory: it joins fragments, and counts faults. */
export class Decoder {
  /** Frames not decoded in full, in the order of FAULT_NAMES. */
  readonly faults = new Float64Array(FAULT_NAMES.length);
  readonly unread = new UnreadFramings();
  readonly reassembler: Reassembler;

  constructor(maxFragmentBytes: number, incomplete: (summary: Packet) => void) {
    this.reassembler = new Reassembler(maxFragmentBytes, (summary) => {
      this.faults[Layer.IncompleteDatagram - Layer.FirstFault] += summary.frames;
      incomplete(summary);
    });
  }

  /** Takes each packet after `readHeaders`, in turn. False for a fragment that must wait for the others. */
  finish(packet: Packet): boolean {
    while (packet.stoppedAt === Layer.Fragment)
      walk(packet, this.reassembler.add(packet), packet.headersRead + 1);
    if (packet.stoppedAt >= Layer.FirstFault) this.faults[packet.stoppedAt - Layer.FirstFault]++;
    if (isUnread(packet.stoppedAt)) this.unread.count(packet.stoppedAt, packet);
    return packet.stoppedAt !== Layer.Held;
  }
}
