// A packet's addresses, ports and protocol as words in a row: all that address translation can change.

import type { Packet } from '../../decode/packet';
import { AddressLayout } from '../../util/address';

export const enum Ends {
  Source = 0,
  Destination = AddressLayout.Words,
  /** The source's in the high half. */
  Ports = 8,
  /** The IP version in the second byte, the IP protocol in the first. */
  Protocol = 9,
  Words = 10,
}

const swapHalves = (ports: number): number => (ports << 16) | (ports >>> 16);

/** With `isReversed`, the ends of a packet that goes the other way. */
export function storeEnds(packet: Packet, words: Int32Array, at: number, isReversed = false): void {
  packet.source.store(words, at + (isReversed ? Ends.Destination : Ends.Source));
  packet.destination.store(words, at + (isReversed ? Ends.Source : Ends.Destination));
  words[at + Ends.Ports] = isReversed ? swapHalves(packet.ports) : packet.ports;
  words[at + Ends.Protocol] = (packet.ipVersion << 8) | packet.ipProtocol;
  if (packet.ipVersion === 0) words.fill(0, at, at + Ends.Words);
}

export function loadEnds(packet: Packet, words: Int32Array, at: number, isReversed = false): void {
  packet.source.load(words, at + (isReversed ? Ends.Destination : Ends.Source));
  packet.destination.load(words, at + (isReversed ? Ends.Source : Ends.Destination));
  packet.ports = isReversed ? swapHalves(words[at + Ends.Ports]) : words[at + Ends.Ports];
  packet.ipVersion = (words[at + Ends.Protocol] >> 8) as 0 | 4 | 6;
  packet.ipProtocol = words[at + Ends.Protocol] & 0xff;
}

/** Whether a row holds all of `wanted`, from `at` on. */
export function holds(words: Int32Array, at: number, wanted: Int32Array): boolean {
  for (let word = 0; word < wanted.length; word++) if (words[at + word] !== wanted[word]) return false;
  return true;
}
