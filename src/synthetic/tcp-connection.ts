import type { Micros } from '../util/time';
import { type Data, toBuffer, zeros } from './bytes';
import { Conversation, type Ends, peerOf } from './conversation';
import { IpProtocol } from './layers';
import {
  type HttpRequestOptions,
  httpRequest,
  type HttpResponseOptions,
  httpResponse,
} from './messages/http';
import { ms, type Side } from './packet';
import { encodeTcpOptions, type HeaderOptions, type SackBlock, TIMESTAMPS_LENGTH } from './tcp-options';
import { TimestampClock } from './tcp-timestamps';

export const enum TcpFlag {
  Fin = 1,
  Syn = 2,
  Rst = 4,
  Psh = 8,
  Ack = 16,
}

export interface TcpOptions {
  /** From the probe to the client and back: SYN-ACK to ACK. Default 2 ms. */
  readonly clientRtt?: Micros;
  /** From the probe to the server and back: SYN to SYN-ACK. Default 1 ms. */
  readonly serverRtt?: Micros;
  /** Default 1460. */
  readonly mss?: number;
  /** False leaves the handshake out: the capture starts mid-connection, or you call `syn` yourself. */
  readonly handshake?: boolean;
  /** The sequence number of each SYN. */
  readonly initialSequence?: number | Readonly<Record<Side, number>>;
  /** Puts timestamps on every segment, which leaves 12 bytes less for its payload. */
  readonly timestamps?: boolean;
  /** Offers SACK in both SYNs. */
  readonly sack?: boolean;
  /** The shift that both SYNs offer, or false for no scaling. Default 7. */
  readonly windowScale?: number | false;
  /** Each end's receive window in bytes. By default the largest that the scale allows. */
  readonly receiveWindow?: number;
  /** How long `acknowledged` and `thinks` hold back the ACK of a lone segment. Default 0. */
  readonly delayedAck?: Micros;
}

/** As between two Linux hosts with default settings, once their receive buffers have grown. */
export const LINUX_TCP: TcpOptions = {
  timestamps: true,
  sack: true,
  windowScale: 7,
  receiveWindow: 3 << 20,
  delayedAck: ms(40),
};

export interface SendOptions {
  /** Byte offsets at which a new segment starts, beside those that the MSS forces. */
  readonly cuts?: readonly number[];
  /** The time from one segment to the next. The cursor ends at the last. Default 0. */
  readonly gap?: Micros;
  /** Which segments, counted from 0, the probe does not see. */
  readonly lose?: readonly number[] | 'all';
  /** Which segments the probe sees, but the peer does not get and so does not echo. */
  readonly loseAfterProbe?: readonly number[];
  /** Sets FIN on the last segment. */
  readonly fin?: boolean;
}

export interface Segment {
  readonly flags?: number;
  readonly sequence?: number;
  readonly acknowledgement?: number;
  /** As in the header, before scaling. */
  readonly window?: number;
  readonly sack?: readonly SackBlock[];
  /** In place of all the options that the connection would add. */
  readonly options?: readonly number[];
  readonly payload?: Data;
  readonly isLostAfterProbe?: boolean;
}

type HeaderField = 'flags' | 'sequence' | 'acknowledgement';

const LARGEST_FIELD = 0xffff;

/** A TCP connection. Nothing is sent unasked, not even an ACK; each segment acknowledges all before it. */
export class TcpConnection extends Conversation {
  readonly rtt: Readonly<Record<Side, Micros>>;
  /** The sequence number of each side's next byte. */
  readonly next: Record<Side, number>;
  /** The payload of a full segment. */
  readonly segmentSize: number;
  private readonly initial: Readonly<Record<Side, number>>;
  private readonly synOptions: HeaderOptions;
  private readonly receiveWindow: number;
  private readonly delayedAck: Micros;
  private readonly clocks: Readonly<Record<Side, TimestampClock>> | undefined;
  private readonly lastAckSent: Record<Side, number>;
  private readonly lastMessage: Record<Side, Segment[]> = { client: [], server: [] };
  private lastSender: Side = 'client';

  constructor(ends: Ends, options: TcpOptions) {
    super(ends);
    const { clientRtt = ms(2), serverRtt = ms(1), mss = 1460, handshake = true } = options;
    const { initialSequence = { client: 1_000_000, server: 500_000_000 } } = options;
    this.rtt = { client: clientRtt, server: serverRtt };
    const { timestamps = false, sack = false, windowScale = 7 } = options;
    this.segmentSize = mss - (timestamps ? TIMESTAMPS_LENGTH : 0);
    this.synOptions = {
      mss: Math.min(mss, LARGEST_FIELD),
      sackPermitted: sack,
      windowScale: windowScale === false ? undefined : windowScale,
    };
    this.receiveWindow = options.receiveWindow ?? Infinity;
    this.delayedAck = options.delayedAck ?? 0;
    this.initial =
      typeof initialSequence === 'number'
        ? { client: initialSequence, server: initialSequence }
        : initialSequence;
    this.next = { client: this.initial.client + 1, server: this.initial.server + 1 };
    this.lastAckSent = { client: this.next.server, server: this.next.client };
    const clockOf = (side: Side): TimestampClock => new TimestampClock(this.initial[side], this.rtt[side]);
    this.clocks = timestamps ? { client: clockOf('client'), server: clockOf('server') } : undefined;
    if (handshake) this.handshake();
  }

  /** SYN, SYN-ACK and ACK. It takes both round trips. */
  handshake(): this {
    return this.syn().after(this.rtt.server).synAck().after(this.rtt.client).ack('client');
  }

  syn(): this {
    return this.segment('client', { sequence: this.initial.client, flags: TcpFlag.Syn, acknowledgement: 0 });
  }

  synAck(): this {
    return this.segment('server', { sequence: this.initial.server, flags: TcpFlag.Syn | TcpFlag.Ack });
  }

  /** A SYN, and a reset one server round trip later. Use with `handshake: false`. */
  refused(): this {
    return this.syn()
      .after(this.rtt.server)
      .segment('server', { flags: TcpFlag.Rst | TcpFlag.Ack, sequence: 0, window: 0 });
  }

  /** SYNs that nobody answers, 1, 2, 4… seconds apart. Use with `handshake: false`. */
  unanswered(attempts: number = 3): this {
    this.syn();
    for (let retry = 0; retry < attempts - 1; retry++) this.after(ms(1000 << retry)).syn();
    return this;
  }

  send(data: Data, options?: SendOptions): this {
    return this.write('client', data, options);
  }

  reply(data: Data, options?: SendOptions): this {
    return this.write('server', data, options);
  }

  /** An HTTP request, from a method and a target such as `GET /`. */
  request(line: string = 'GET /', options: HttpRequestOptions & SendOptions = {}): this {
    return this.send(httpRequest(line, options), options);
  }

  respond(status: number = 200, options: HttpResponseOptions & SendOptions = {}): this {
    return this.reply(httpResponse(status, options), options);
  }

  write(from: Side, data: Data, options: SendOptions = {}): this {
    const { cuts = [], gap = 0, lose = [], loseAfterProbe = [], fin = false } = options;
    const message = toBuffer(data);
    const segments: Segment[] = [];
    let start = 0;
    for (const cut of [...cuts, message.length].sort((a, b) => a - b)) {
      while (start < Math.min(cut, message.length)) {
        const payload = message.subarray(start, Math.min(cut, start + this.segmentSize));
        const closing = TcpFlag.Psh | (fin ? TcpFlag.Fin : 0);
        const flags = TcpFlag.Ack | (start + payload.length === message.length ? closing : 0);
        segments.push({ flags, sequence: this.next[from] + start, payload });
        start += payload.length;
      }
    }
    segments.forEach((segment, index) => {
      if (index > 0) this.after(gap);
      if (lose === 'all' || lose.includes(index)) return;
      this.segment(from, loseAfterProbe.includes(index) ? { ...segment, isLostAfterProbe: true } : segment);
    });
    this.next[from] += message.length + Number(fin);
    this.lastMessage[from] = segments;
    this.lastSender = from;
    return this;
  }

  /** Sends a side's last message again, or only the segments listed. */
  retransmit(from: Side = this.lastSender, segments?: readonly number[]): this {
    const message = this.lastMessage[from];
    for (const segment of segments?.map((index) => message[index]) ?? message) this.segment(from, segment);
    return this;
  }

  /** A pure ACK at the cursor, which also opens a closed window. */
  ack(from: Side = peerOf(this.lastSender)): this {
    return this.segment(from, {});
  }

  /** The receiver of the last message acknowledges it, one of its round trips and any delayed ACK later. */
  acknowledged(): this {
    return this.after(this.rtt[peerOf(this.lastSender)] + this.ackDelay()).ack();
  }

  /** The receiver of the last message takes this long over its answer, and sends an ACK if one is due sooner. */
  thinks(time: Micros): this {
    const answerAt = this.now + this.rtt[peerOf(this.lastSender)] + time;
    if (this.ackDelay() < time) this.acknowledged();
    return this.at(answerAt);
  }

  zeroWindow(from: Side): this {
    return this.segment(from, { window: 0 });
  }

  /** A probe one below the next sequence number, with no byte or with one (RFC 1122 §4.2.3.6). */
  keepAlive(from: Side = 'client', length: 0 | 1 = 1): this {
    return this.segment(from, { sequence: this.next[from] - 1, payload: zeros(length) });
  }

  fin(from: Side = 'client'): this {
    this.segment(from, { flags: TcpFlag.Fin | TcpFlag.Ack });
    this.next[from]++;
    return this;
  }

  reset(from: Side = 'client'): this {
    return this.segment(from, { flags: TcpFlag.Rst | TcpFlag.Ack, window: 0 });
  }

  /** FIN, FIN and ACK. It takes both round trips. */
  close(first: Side = 'client'): this {
    const second = peerOf(first);
    return this.fin(first).after(this.rtt[second]).fin(second).after(this.rtt[first]).ack(first);
  }

  /** Any one segment; by default a pure ACK. It does not move the sequence numbers. */
  segment(from: Side, segment: Segment): this {
    const { flags = TcpFlag.Ack, window = this.openWindow(flags), payload = '' } = segment;
    const { sequence = this.next[from], acknowledgement = this.next[peerOf(from)] } = segment;
    const options = segment.options ?? this.optionsOf(from, { ...segment, flags, sequence, acknowledgement });
    if (flags & TcpFlag.Ack) this.lastAckSent[from] = acknowledgement;
    const header = Buffer.allocUnsafe(20 + options.length).fill(0);
    header.writeUInt16BE(this.portOf(from), 0);
    header.writeUInt16BE(this.portOf(peerOf(from)), 2);
    header.writeUInt32BE(sequence >>> 0, 4);
    header.writeUInt32BE(acknowledgement >>> 0, 8);
    header[12] = header.length << 2;
    header[13] = flags;
    header.writeUInt16BE(window, 14);
    header.set(options, 20);
    return this.emit(from, IpProtocol.Tcp, [header, payload]);
  }

  /** A receiver acknowledges at once when it has more than one full segment (RFC 5681 §4.2). */
  private ackDelay(): Micros {
    const unacknowledged = this.next[this.lastSender] - this.lastAckSent[peerOf(this.lastSender)];
    return unacknowledged > this.segmentSize ? 0 : this.delayedAck;
  }

  /** The window of a SYN is never scaled (RFC 7323 §2.2). */
  private openWindow(flags: number): number {
    const scale = flags & TcpFlag.Syn ? 0 : (this.synOptions.windowScale ?? 0);
    return Math.min(Math.floor(this.receiveWindow / 2 ** scale), LARGEST_FIELD);
  }

  private optionsOf(from: Side, segment: Segment & Record<HeaderField, number>): number[] {
    const { flags, sequence, acknowledgement, sack, isLostAfterProbe } = segment;
    const timestamps = this.clocks?.[from].stamp(this.now, flags & TcpFlag.Ack ? acknowledgement : undefined);
    if (timestamps && !isLostAfterProbe)
      this.clocks?.[peerOf(from)].expect(this.now, sequence, timestamps.value);
    return encodeTcpOptions({ ...(flags & TcpFlag.Syn ? this.synOptions : {}), timestamps, sack });
  }
}
