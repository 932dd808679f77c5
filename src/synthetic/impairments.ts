import type { Micros } from '../util/time';
import { bytes, zeros } from './bytes';
import { inTimeOrder, type Packet, type Packets, type Side, withBytes } from './packet';

/** Positions in the capture, counted from 0, or a test. */
export type Selection = readonly number[] | ((packet: Packet, index: number) => boolean);

const SHORTEST_FRAME = 60;

function selects(selection: Selection, packet: Packet, index: number): boolean {
  return typeof selection === 'function' ? selection(packet, index) : selection.includes(index);
}

/** Every packet twice, as from a mirror port that copies both ingress and egress. */
export function duplicate(packets: Packets, lag: Micros = 0): Packet[] {
  return inTimeOrder([...packets].flatMap((packet) => [packet, { ...packet, time: packet.time + lag }]));
}

export function drop(packets: Packets, selection: Selection): Packet[] {
  return [...packets].filter((packet, index) => !selects(selection, packet, index));
}

export function delay(packets: Packets, selection: Selection, lag: Micros): Packet[] {
  return inTimeOrder(
    [...packets].map((packet, index) =>
      selects(selection, packet, index) ? { ...packet, time: packet.time + lag } : packet,
    ),
  );
}

/** Each selected packet changes places with the one after it. The timestamps stay where they were. */
export function reorder(packets: Packets, selection: Selection): Packet[] {
  const all = [...packets];
  for (let index = 0; index + 1 < all.length; index++) {
    if (!selects(selection, all[index], index)) continue;
    const [first, second] = [all[index], all[index + 1]];
    all[index] = { ...second, time: first.time };
    all[++index] = { ...first, time: second.time };
  }
  return all;
}

export function oneWay(packets: Packets, from: Side): Packet[] {
  return drop(packets, (packet) => packet.from !== from);
}

/** Cuts what is captured and keeps the wire length. Apply it last. */
export function snap(packets: Packets, length: number): Packet[] {
  return [...packets].map((packet) => ({ ...packet, bytes: packet.bytes.subarray(0, length) }));
}

/** Pads short Ethernet frames, as the sender's hardware does. */
export function pad(packets: Packets): Packet[] {
  return [...packets].map((packet) =>
    withBytes(packet, bytes(packet.bytes, zeros(Math.max(0, SHORTEST_FRAME - packet.bytes.length)))),
  );
}
