import type { ProtocolContext } from './framework/context';
import type { Datagram } from './framework/datagram';
import { type DatagramParser, type Protocol, Classification } from './framework/protocol';
import { RequestIndex } from './framework/request-index';

/** RFC 5905 §7.3. */
const enum Offset {
  Stratum = 1,
  Origin = 24,
  Transmit = 40,
  End = 48,
}

const enum Mode {
  SymmetricActive = 1,
  SymmetricPassive,
  Client,
  Server,
}

function isZero(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] !== 0) return false;
  return true;
}

/** Folds a timestamp into the sixteen bits of a key. */
function idOf(bytes: Buffer, at: number): number {
  const mixed = Math.imul(
    Math.imul(bytes.readInt32BE(at), 0x9e3779b1) ^ bytes.readInt32BE(at + 4),
    0x85ebca6b,
  );
  return mixed >>> 16;
}

/** A response repeats its request's transmit time as its origin time. */
class NtpDatagrams implements DatagramParser {
  private readonly polls: RequestIndex<number>;

  constructor(context: ProtocolContext) {
    this.polls = new RequestIndex(context.transactions);
  }

  recognise({ chunk: { bytes, start, end } }: Datagram, hinted: boolean): Classification {
    const version = (bytes[start] >> 3) & 7;
    if (end - start < Offset.End || version < 1 || version > 4) return Classification.No;
    if (hinted) return Classification.FromEither;
    const isPoll = end - start === Offset.End && version >= 3 && (bytes[start] & 7) === Mode.Client;
    const isFirst = isPoll && isZero(bytes, start + Offset.Origin, start + Offset.Transmit);
    // RFC 4330 §5: a simple client may leave all but the first byte at zero.
    const isPlausible = !isZero(bytes, start + Offset.Transmit, end) || isZero(bytes, start + 1, end);
    return isFirst && isPlausible ? Classification.FromClient : Classification.No;
  }

  message(datagram: Datagram): void {
    const { chunk } = datagram;
    const { bytes, start } = chunk;
    if (chunk.end - start < Offset.End) return; // Control messages are shorter.
    const mode = bytes[start] & 7;
    const origin = start + Offset.Origin;
    // Peers that know each other send on their own schedules, and only a newcomer is answered.
    if (mode === Mode.Client || (mode === Mode.SymmetricActive && isZero(bytes, origin, origin + 8))) {
      if (datagram.destination().isGroup) return;
      const key = datagram.keyOf(idOf(bytes, start + Offset.Transmit), true);
      this.polls.request(key, datagram.session(), chunk);
    } else if (mode >= Mode.SymmetricActive && mode <= Mode.Server) {
      const poll = this.polls.find(datagram.keyOf(idOf(bytes, origin), false));
      if (!poll) return mode === Mode.Server ? datagram.anomaly('orphan_response') : undefined;
      // Stratum 0 is a kiss-o'-death, or a server that has no time to give.
      const failed = bytes[start + Offset.Stratum] === 0;
      poll.status = failed ? 'error' : 'ok';
      poll.addResponse(chunk);
      poll.finish(failed);
    }
  }
}

export const ntp: Protocol = {
  name: 'ntp',
  udp: [123],
  datagrams: { open: (context) => new NtpDatagrams(context) },
};
