import type { Cast, Packet } from '../decode/packet';

// What a side's frames have in common beside their MAC addresses, packed to compare in one step.
const enum Tag {
  VlanMask = 0x1fff,
  DscpShift = 13,
  CastShift = 19,
  HasMacs = 1 << 21,
  Tunnelled = 1 << 22,
  /** Keeps the word from being 0, which means that the side has sent nothing. */
  Present = 1 << 23,
}

export function tagsOf(packet: Packet): number {
  return (
    Tag.Present |
    (packet.vlan + 1) |
    (packet.ipVersion === 0 ? 0 : packet.dscp << Tag.DscpShift) |
    (packet.cast << Tag.CastShift) |
    (packet.hasMacs ? Tag.HasMacs : 0) |
    (packet.tunnelled ? Tag.Tunnelled : 0)
  );
}

export function vlanOf(tags: number): number {
  return (tags & Tag.VlanMask) - 1;
}

export function dscpOf(tags: number): number {
  return (tags >> Tag.DscpShift) & 0x3f;
}

export function castOf(tags: number): Cast {
  return (tags >> Tag.CastShift) & 3;
}

export function hasMacs(tags: number): boolean {
  return (tags & Tag.HasMacs) !== 0;
}

export function isTunnelled(tags: number): boolean {
  return (tags & Tag.Tunnelled) !== 0;
}
