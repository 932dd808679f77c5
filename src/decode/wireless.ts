import { readMacs } from './ethernet';
import { Layer } from './layer';
import type { Packet } from './packet';

const enum RadiotapField {
  Timer = 1,
  Flags = 2,
}

const enum RadiotapFlag {
  PaddedHeader = 0x20,
  BadFcs = 0x40,
}

const enum Control {
  TypeMask = 0x000c,
  Data = 0x0008,
  NoBody = 0x0040,
  Qos = 0x0080,
  ToDs = 0x0100,
  FromDs = 0x0200,
  Protected = 0x4000,
  Order = 0x8000,
}

const AGGREGATE_PRESENT = 0x80;
const SUBFRAME_HEADER = 14;

export function decodeRadiotap(packet: Packet): Layer {
  if (!packet.has(8)) return Layer.Truncated;
  const { at, view } = packet;
  const length = view.getUint16(at + 2, true);
  if (view.getUint8(at) !== 0 || length < 8) return Layer.BadLinkHeader;
  if (!packet.has(length)) return Layer.Truncated;
  const present = view.getInt32(at + 4, true);
  let field = 8;
  // The top bit of each presence word announces another.
  while (field + 4 <= length && view.getInt32(at + field - 4, true) < 0) field += 4;
  if (present & RadiotapField.Timer) field = ((field + 7) & ~7) + 8;
  const flags = present & RadiotapField.Flags && field < length ? view.getUint8(at + field) : 0;
  if (flags & RadiotapFlag.BadFcs) return Layer.BadLinkHeader;
  packet.at = at + length;
  return decodeIeee80211(packet, (flags & RadiotapFlag.PaddedHeader) !== 0);
}

export function decodeIeee80211(packet: Packet, padded: boolean): Layer {
  if (!packet.has(2)) return Layer.Truncated;
  const { at } = packet;
  const control = packet.view.getUint16(at, true);
  if ((control & Control.TypeMask) !== Control.Data) return Layer.Done;
  const toDs = (control & Control.ToDs) !== 0;
  const fromDs = (control & Control.FromDs) !== 0;
  const qosAt = toDs && fromDs ? 30 : 24;
  let length = qosAt;
  if (control & Control.Qos) length += control & Control.Order ? 6 : 2;
  if (!packet.has(length)) return Layer.Truncated;
  readMacs(packet, at + (toDs ? 16 : 4), at + (!fromDs ? 10 : toDs ? 24 : 16));
  if (control & Control.NoBody) return Layer.Done;
  if (control & Control.Protected) return Layer.Encrypted;
  packet.at = at + (padded ? (length + 3) & ~3 : length);
  // Of an A-MSDU, only the first subframe is read.
  if (control & Control.Qos && packet.bytes[at + qosAt] & AGGREGATE_PRESENT) packet.at += SUBFRAME_HEADER;
  return Layer.Llc;
}
