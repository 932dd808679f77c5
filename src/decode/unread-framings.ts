import { Layer } from './layer';
import { EtherType } from './numbers';
import type { Packet } from './packet';

/** Damaged frames can have any number of types. */
const MOST_FRAMINGS = 256;

/** The faults that say nothing is wrong with a frame, only that the probe cannot look into it. */
export type UnreadFault = Layer.UnknownLinkType | Layer.UnknownEtherType | Layer.Encrypted;

export interface UnreadFraming {
  readonly fault: UnreadFault;
  /** The link type or EtherType. Encrypted 802.11 has none. */
  readonly type: number;
  readonly frames: number;
}

export function isUnread(fault: Layer): fault is UnreadFault {
  return fault === Layer.UnknownLinkType || fault === Layer.UnknownEtherType || fault === Layer.Encrypted;
}

export function nameOfFraming({ fault, type }: UnreadFraming): string {
  const etherType = `EtherType 0x${type.toString(16).padStart(4, '0')}`;
  if (fault === Layer.UnknownLinkType) return `unknown link type ${type}`;
  if (fault === Layer.UnknownEtherType) return `unknown ${etherType}`;
  return type === EtherType.Macsec ? `encrypted MACsec (${etherType})` : 'encrypted 802.11';
}

/** Counts such frames by their type, so that a warning can name it. */
export class UnreadFramings {
  /** By the fault in the high half and the type in the low. */
  private readonly counts = new Map<number, { frames: number }>();

  count(fault: UnreadFault, { unknownLinkType, etherType }: Packet): void {
    const key = (fault << 16) | (fault === Layer.UnknownLinkType ? unknownLinkType : etherType);
    const known = this.counts.get(key);
    if (known) known.frames++;
    else if (this.counts.size < MOST_FRAMINGS) this.counts.set(key, { frames: 1 });
  }

  list(): UnreadFraming[] {
    return Array.from(this.counts, ([key, { frames }]) => ({ fault: key >> 16, type: key & 0xffff, frames }));
  }
}
