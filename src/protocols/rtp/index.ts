import type { Chunk } from '../../flows/listener';
import type { TableUsage } from '../../store/table-usage';
import { Address } from '../../util/address';
import { type Micros, Time } from '../../util/time';
import type { ProtocolContext } from '../framework/context';
import type { Datagram } from '../framework/datagram';
import { type DatagramParser, type Protocol, Classification } from '../framework/protocol';
import { isControl, isMedia } from '../parsing/media-packets';
import { type ClockRates, MediaDirectory } from './directory';
import { MediaStream } from './media-stream';
import { Reception } from './reception';

const MOST_STREAMS_PER_FLOW = 32;
const MOST_CANDIDATES = 8192;
/** Without SDP, it takes so many packets from one sender, with few missing between them. */
const PROOF_PACKETS = 3;
const MOST_LOST_IN_PROOF = 16;
/** In a full flow, a stream that has been silent for this long makes room. */
const LONG_SILENCE = 5 * Time.Second;

function ssrcOf({ view, start }: Chunk): number {
  return view.getInt32(start + 8);
}

function receive(reception: Reception, { view, start, time }: Chunk): void {
  reception.add(view.getUint16(start + 2), view.getInt32(start + 4), view.getUint8(start + 1) & 0x7f, time);
}

class RtpDatagrams implements DatagramParser, TableUsage {
  readonly name = 'media_streams';
  readonly capacity = 16_384;
  size = 0;
  evictions = 0;
  refusals = 0;
  private readonly flows = new Map<number, MediaStream[]>();
  /** Senders that have yet to prove themselves. */
  private readonly candidates = new Map<number, Reception>();
  private readonly directory: MediaDirectory;
  private readonly address = new Address();
  private nextReport: Micros = 0;

  constructor(private readonly context: ProtocolContext) {
    this.directory = context.shared(MediaDirectory);
  }

  recognise(datagram: Datagram): Classification {
    const { chunk } = datagram;
    // RTCP has a flow of its own on the next port, unless it shares the media's.
    if (isControl(chunk)) return this.announced(datagram, 1) ? Classification.FromEither : Classification.No;
    return isMedia(chunk) && this.audition(datagram) ? Classification.FromEither : Classification.No;
  }

  message(datagram: Datagram): void {
    const { chunk } = datagram;
    if (!isMedia(chunk)) return;
    const ssrc = ssrcOf(chunk);
    const streams = this.flows.get(datagram.flowSerial);
    for (let i = 0; streams && i < streams.length; i++) {
      if (streams[i].ssrc === ssrc && streams[i].side === chunk.side)
        return receive(streams[i].reception, chunk);
    }
    const reception = this.audition(datagram);
    if (reception) this.admit(datagram, streams ?? [], reception);
  }

  closed(flowSerial: number): void {
    for (const stream of this.flows.get(flowSerial) ?? []) this.end(stream);
    this.flows.delete(flowSerial);
  }

  flush(now: Micros): void {
    if (now < this.nextReport) return;
    this.nextReport = now + Time.Second;
    for (const streams of this.flows.values()) for (const stream of streams) stream.report();
  }

  private announced(datagram: Datagram, portOffset: number): ClockRates | undefined {
    const { directory, address } = this;
    if (directory.size === 0) return undefined;
    return (
      directory.find(datagram.destination(address), datagram.destinationPort - portOffset) ??
      directory.find(datagram.source(address), datagram.sourcePort - portOffset)
    );
  }

  private candidateKey({ flowSerial, chunk }: Datagram): number {
    return ((flowSerial & 0xf_ffff) * 2 + chunk.side) * 2 ** 32 + (ssrcOf(chunk) >>> 0);
  }

  /** Counts a packet from a sender that has no stream. Returns its count once that is surely RTP. */
  private audition(datagram: Datagram): Reception | undefined {
    const { candidates } = this;
    const key = this.candidateKey(datagram);
    let reception = candidates.get(key);
    if (!reception || reception.lost > MOST_LOST_IN_PROOF) {
      if (candidates.size >= MOST_CANDIDATES) candidates.clear();
      candidates.set(key, (reception = new Reception()));
      reception.rates = this.announced(datagram, 0);
    }
    // The packet that proves a flow comes here twice, and the second time is taken for a copy.
    receive(reception, datagram.chunk);
    const proven = reception.received >= PROOF_PACKETS && reception.lost <= MOST_LOST_IN_PROOF;
    return proven || reception.rates ? reception : undefined;
  }

  private admit(datagram: Datagram, streams: MediaStream[], reception: Reception): void {
    const { chunk } = datagram;
    if (streams.length === MOST_STREAMS_PER_FLOW) {
      const silent = streams.findIndex((stream) => chunk.time - stream.reception.lastTime > LONG_SILENCE);
      if (silent >= 0) {
        this.end(streams.splice(silent, 1)[0]);
        this.evictions++;
      }
    }
    this.candidates.delete(this.candidateKey(datagram));
    if (streams.length === MOST_STREAMS_PER_FLOW || this.size === this.capacity) {
      this.refusals++;
      return;
    }
    // The sender serves the stream.
    streams.push(
      new MediaStream(this.context, datagram.session().reversed(), chunk.side, ssrcOf(chunk), reception),
    );
    this.flows.set(datagram.flowSerial, streams);
    this.size++;
  }

  private end(stream: MediaStream): void {
    stream.end();
    this.size--;
  }
}

/** RTP and SRTP, whose headers are the same. */
export const rtp: Protocol = {
  name: 'rtp',
  datagrams: { open: (context) => context.shared(RtpDatagrams) },
};
