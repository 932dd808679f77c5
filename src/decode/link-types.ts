import { LinkType } from '../capture/frame';
import { Layer } from './layer';
import type { Packet } from './packet';

/** The first header on a link of this type. */
export function followLinkType(packet: Packet, linkType: number): Layer {
  switch (linkType) {
    case LinkType.Ethernet:
      return Layer.Ethernet;
    case LinkType.LinuxSll:
      return Layer.LinuxSll;
    case LinkType.LinuxSll2:
      return Layer.LinuxSll2;
    case LinkType.Raw:
    case LinkType.LegacyRaw:
    case LinkType.LegacyRawOpenBsd:
    case LinkType.Ipv4:
    case LinkType.Ipv6:
      return Layer.Ip;
    case LinkType.Null:
    case LinkType.Loop:
      return Layer.Null;
    case LinkType.Ppp:
      return Layer.Ppp;
    case LinkType.PppHdlc:
    case LinkType.CiscoHdlc:
      return Layer.Hdlc;
    case LinkType.PppEther:
      return Layer.Pppoe;
    case LinkType.Radiotap:
      return Layer.Radiotap;
    case LinkType.Ieee80211:
      return Layer.Ieee80211;
    case LinkType.Nflog:
      return Layer.Nflog;
    case LinkType.Pktap:
      return Layer.Pktap;
    case LinkType.Ppi:
      return Layer.Ppi;
    default:
      packet.unknownLinkType = linkType;
      return Layer.UnknownLinkType;
  }
}
