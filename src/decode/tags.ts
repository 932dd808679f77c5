// What frames may have in common beside their MAC addresses, packed to compare in one step.

export const enum Cast {
  Unicast,
  Multicast,
  Broadcast,
}

export const enum Vlan {
  Untagged = -1,
}

export const enum LinkFlag {
  /** The first VLAN met, plus 1. */
  VlanMask = 0x1fff,
  /** Of the innermost IP header. */
  DscpShift = 13,
  DscpMask = 0x3f << DscpShift,
  CastShift = 19,
  CastMask = 3 << CastShift,
  HasMacs = 1 << 21,
  /** The innermost IP header is not the first. */
  Tunnelled = 1 << 22,
  /** Keeps the word from being 0. */
  Present = 1 << 23,
  /** It has one of Linux's cooked headers, so other interfaces may show the same packet. */
  Cooked = 1 << 24,
  /** The link's header says that it is a loopback interface. */
  Loopback = 1 << 25,
}

export function vlanOf(tags: number): number {
  return (tags & LinkFlag.VlanMask) - 1;
}

export function dscpOf(tags: number): number {
  return (tags & LinkFlag.DscpMask) >> LinkFlag.DscpShift;
}

export function castOf(tags: number): Cast {
  return (tags & LinkFlag.CastMask) >> LinkFlag.CastShift;
}

export function withCast(tags: number, cast: Cast): number {
  return (tags & ~LinkFlag.CastMask) | (cast << LinkFlag.CastShift);
}
