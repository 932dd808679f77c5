import type { Micros } from '../common/time';
import { TcpFlag } from '../decode/numbers';
import type { Packet } from '../decode/packet';
import type { FlowTable } from './flow-table';
import { SideFlag, SideWord } from './record';

/**
 * An acknowledgement that rides on data includes the time taken to produce that data. It takes this
 * many of them before their minimum is believed.
 */
const PIGGYBACKED_SAMPLES = 8;

// Each function takes the index of the side that sent what is being timed.

/** Times a SYN or a segment. A SYN sent again restarts the sample. */
export function startSample(table: FlowTable, sender: number, end: number, time: Micros): void {
  table.ints[sender + SideWord.Flags] |= SideFlag.Sampling;
  table.ints[sender + SideWord.SampleEnd] = end;
  table.floats[(sender + SideWord.SampleTimeFloat) >> 1] = time;
}

/** Karn's rule: after a retransmission, nobody knows which sending an acknowledgement answers. */
export function cancelSample(table: FlowTable, sender: number): void {
  table.ints[sender + SideWord.Flags] &= ~SideFlag.Sampling;
}

/** The handshake's figure stands. Without one, the least sample wins, as every error adds time. */
export function endSample(table: FlowTable, sender: number, packet: Packet): void {
  const { acknowledgement } = packet;
  const { ints, floats } = table;
  const end = ints[sender + SideWord.SampleEnd];
  if (((acknowledgement - end) | 0) < 0) return;
  cancelSample(table, sender);
  const sample = Math.max(0, packet.time - floats[(sender + SideWord.SampleTimeFloat) >> 1]);
  const roundTrip = (sender + SideWord.RoundTripFloat) >> 1;
  if (
    ints[sender + SideWord.Flags] & SideFlag.Syn &&
    end === ((ints[sender + SideWord.InitialSequence] + 1) | 0)
  ) {
    // An acknowledgement of more than the SYN means that the handshake's own was not captured.
    if (acknowledgement !== end && !(packet.tcpFlags & TcpFlag.Syn)) return;
    floats[roundTrip] = sample;
    ints[sender + SideWord.Flags] |= SideFlag.RoundTripKnown | SideFlag.RoundTripFromHandshake;
    return;
  }
  const count = ++ints[sender + SideWord.SampleCount];
  if (count === 1 || sample < floats[roundTrip]) floats[roundTrip] = sample;
  const bare = packet.payloadLength === 0 && !(packet.tcpFlags & TcpFlag.Fin);
  if (bare || count >= PIGGYBACKED_SAMPLES) ints[sender + SideWord.Flags] |= SideFlag.RoundTripKnown;
}
