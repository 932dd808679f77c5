/** The pseudo-interface on which Linux shows the traffic of all the others. */
const ANY_INTERFACE = 'any';

export const enum InterfaceFlag {
  Up = 0x1,
  Loopback = 0x8,
  Running = 0x40,
}

/** What the system says about an interface. */
export interface Link {
  /** Changes when an interface is deleted and made again. 0 where unknown. */
  readonly index: number;
  /** Switched on by the administrator, so that it can be opened. */
  readonly enabled: boolean;
  /** Enabled, and with a carrier. */
  readonly up: boolean;
  readonly loopback: boolean;
  readonly mtu?: number;
  readonly macAddress?: Buffer;
}

export interface LinkSpeed {
  readonly speedBitsPerSecond?: number;
  readonly duplex?: 'half' | 'full';
}

export interface LinkReader {
  /** Undefined if there is no such interface. */
  link(name: string): Link | undefined;
  /** Asks the driver, which can take milliseconds. */
  speed(name: string): LinkSpeed;
}

/** An interface of which we know only that it exists. */
export const OPAQUE_LINK: Link = { index: 0, enabled: true, up: true, loopback: false };

/** Undefined for what is not an Ethernet address, such as loopback's zeros. */
export function macAddressOf(bytes: Buffer): Buffer | undefined {
  return bytes.length === 6 && bytes.some((byte) => byte !== 0) ? Buffer.from(bytes) : undefined;
}

/** Drivers report an unknown speed as 0, -1 or 65535. */
export function speedOf(megabits: number): number | undefined {
  return megabits > 0 && megabits !== 0xffff ? megabits * 1e6 : undefined;
}

export function isAnyInterface(name: string): boolean {
  return name === ANY_INTERFACE && process.platform === 'linux';
}
