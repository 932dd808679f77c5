import { type Direction, LinkType } from '../capture/frame';
import { type Micros, Time } from '../util/time';

export type Side = 'client' | 'server';

/** One generated frame. */
export interface Packet {
  /** When the probe sees it, counted from the start of the capture. */
  readonly time: Micros;
  readonly bytes: Buffer;
  readonly wireLength: number;
  readonly linkType: number;
  readonly from: Side;
  /** What the capture says beside the bytes, as pcapng flags do. */
  readonly direction?: Direction;
}

/** A Scenario, or what a transform made of one. */
export type Packets = Iterable<Packet>;

export interface StartOptions {
  /** The calendar time of time 0, in whole seconds since 1970. */
  readonly startSeconds?: number;
}

/** 2025-01-01T00:00:00Z: a midnight, so aligned intervals start at time 0. */
export const START_SECONDS = 1_735_689_600;

export const ms = (count: number): Micros => count * Time.Millisecond;
export const seconds = (count: number): Micros => count * Time.Second;

export function ethernetPacket(time: Micros, bytes: Buffer, from: Side): Packet {
  return { time, bytes, wireLength: bytes.length, linkType: LinkType.Ethernet, from };
}

export function withBytes(packet: Packet, bytes: Buffer, linkType: number = packet.linkType): Packet {
  return { ...packet, bytes, wireLength: bytes.length, linkType };
}

/** Sorts in place. Packets with one time keep their order. */
export function inTimeOrder(packets: Packet[]): Packet[] {
  return packets.sort((a, b) => a.time - b.time);
}

/** Seconds since 1970, and nanoseconds. */
export function timestampOf(time: Micros, startSeconds: number = START_SECONDS): [number, number] {
  const whole = Math.floor(time / Time.Second);
  return [startSeconds + whole, Math.min(Math.round((time - whole * Time.Second) * 1000), 999_999_999)];
}
