// Two small TCP stacks and the path between them. A run can be watched from any point of that path.
import { ms, Scenario, type Side, type TcpConnection, TcpFlag } from '../../src/synthetic';
import { peerOf } from '../../src/synthetic/conversation';

export const MSS = 1460;
const INITIAL_WINDOW = 10 * MSS;
export const DELAYED_ACK = ms(40);
export const RETRANSMISSION_TIMEOUT = ms(400);

export interface Path {
  roundTrip: number;
  /** 0 is beside the client and 1 beside the server. The narrow link and the losses are at 0.5. */
  probeAt: number;
  bitsPerSecond?: number;
  /** By default a round trip and RETRANSMISSION_TIMEOUT. */
  resendAfter?: number;
  /** Whether the first sending of a segment is lost. */
  loses?: (from: Side, payload: Buffer) => boolean;
}

interface Segment {
  offset: number;
  payload: Buffer;
  isLast: boolean;
}

interface Frame extends Partial<Segment> {
  offset: number;
  acknowledged: number;
  isWindowOpen: boolean;
}

class Stack {
  /** Called with the number of bytes that have arrived in order. */
  onData: (received: number) => void = () => undefined;
  /** Holds back a small segment while another is unacknowledged. */
  usesNagle = false;
  written = 0;
  private readonly unsent: Segment[] = [];
  private inFlight: Segment[] = [];
  private congestionWindow = INITIAL_WINDOW;
  private timers = 0;
  private isPeerWindowOpen = true;
  private isWindowOpen = true;
  private received = 0;
  private acknowledged = 0;
  private readonly outOfOrder = new Map<number, number>();

  constructor(
    private readonly run: Simulation,
    private readonly side: Side,
  ) {}

  write(data: Buffer) {
    if (this.inFlight.length === 0) this.congestionWindow = INITIAL_WINDOW;
    for (let at = 0; at < data.length; at += MSS) {
      const payload = data.subarray(at, at + MSS);
      this.unsent.push({ offset: this.written + at, payload, isLast: at + MSS >= data.length });
    }
    this.written += data.length;
    this.pump();
  }

  setWindow(isOpen: boolean) {
    this.isWindowOpen = isOpen;
    this.send();
  }

  receive({ offset, payload, acknowledged, isWindowOpen }: Frame) {
    this.isPeerWindowOpen = isWindowOpen;
    const left = this.inFlight.filter((segment) => segment.offset >= acknowledged);
    if (left.length < this.inFlight.length) {
      this.congestionWindow += (this.inFlight.length - left.length) * MSS;
      this.inFlight = left;
      this.restartTimer();
    }
    if (payload) this.takeData(offset, payload.length);
    this.pump();
  }

  private takeData(offset: number, length: number) {
    const isPlain = offset === this.received && this.outOfOrder.size === 0;
    if (offset >= this.received) this.outOfOrder.set(offset, length);
    for (let next; (next = this.outOfOrder.get(this.received)); this.received += next)
      this.outOfOrder.delete(this.received);
    const { received } = this;
    if (!isPlain || received - this.acknowledged >= 2 * MSS) this.send();
    else this.run.after(DELAYED_ACK, () => this.acknowledged < received && this.send());
    this.onData(received);
  }

  private pump() {
    while (this.unsent.length > 0 && this.maySend(this.unsent[0])) {
      const segment = this.unsent.shift()!;
      if (this.inFlight.push(segment) === 1) this.restartTimer();
      this.send(segment, true);
    }
  }

  private maySend({ payload }: Segment) {
    if (this.usesNagle && payload.length < MSS && this.inFlight.length > 0) return false;
    return this.isPeerWindowOpen && (this.inFlight.length + 1) * MSS <= this.congestionWindow;
  }

  private restartTimer() {
    const timer = ++this.timers;
    const { roundTrip, resendAfter = roundTrip + RETRANSMISSION_TIMEOUT } = this.run.path;
    this.run.after(resendAfter, () => {
      if (timer !== this.timers || this.inFlight.length === 0) return;
      this.send(this.inFlight[0]);
      this.restartTimer();
    });
  }

  private send(segment?: Segment, isFirstSending = false) {
    this.acknowledged = this.received;
    const offset = this.unsent[0]?.offset ?? this.written;
    const frame = { offset, ...segment, acknowledged: this.received, isWindowOpen: this.isWindowOpen };
    this.run.carry(this.side, frame, isFirstSending);
  }
}

/** One connection, from its SYN at time 0. */
export class Simulation {
  readonly client = new Stack(this, 'client');
  readonly server = new Stack(this, 'server');
  readonly scenario = new Scenario();
  /** At first, when the client's handshake is over. */
  now: number;
  private readonly seen: TcpConnection;
  private readonly events: { time: number; action: () => unknown }[] = [];
  private lastShownAt = 0;
  private readonly linkFreeAt = { client: 0, server: 0 };

  constructor(
    readonly path: Path,
    port: number,
  ) {
    const clientRtt = 2 * this.timeToProbe('client');
    const serverRtt = 2 * this.timeToProbe('server');
    this.seen = this.scenario.tcp({ port, clientRtt, serverRtt, at: clientRtt / 2 });
    this.now = path.roundTrip;
  }

  after(delay: number, action: () => unknown) {
    const time = this.now + delay;
    this.events.splice(this.events.findLastIndex((event) => event.time <= time) + 1, 0, { time, action });
  }

  /** Runs to the end, when the client closes the connection. */
  play() {
    for (let event; (event = this.events.shift()); event.action()) this.now = event.time;
    const { next, rtt } = this.seen;
    next.client += this.client.written;
    next.server += this.server.written;
    this.seen.at(this.lastShownAt + rtt.client + rtt.server).close();
    return this.scenario;
  }

  carry(from: Side, frame: Frame, mayBeLost: boolean) {
    const { roundTrip, probeAt, loses } = this.path;
    const isLost = mayBeLost && loses?.(from, frame.payload!);
    const queued = this.enqueue(from, frame);
    const meetsProbeFirst = (from === 'client') === probeAt < 0.5;
    if (meetsProbeFirst || !isLost)
      this.show(from, frame, this.now + this.timeToProbe(from) + (meetsProbeFirst ? 0 : queued));
    if (!isLost) this.after(roundTrip / 2 + queued, () => this[peerOf(from)].receive(frame));
  }

  /** Gives the time until the narrow link has sent the frame. */
  private enqueue(from: Side, { payload }: Frame) {
    const sending = Math.round((8e6 * (payload?.length ?? 0)) / (this.path.bitsPerSecond ?? Infinity));
    this.linkFreeAt[from] = Math.max(this.linkFreeAt[from], this.now) + sending;
    return this.linkFreeAt[from] - this.now;
  }

  private timeToProbe(from: Side) {
    const { roundTrip, probeAt } = this.path;
    const fromClient = Math.round((roundTrip / 2) * probeAt);
    return from === 'client' ? fromClient : roundTrip / 2 - fromClient;
  }

  private show(from: Side, frame: Frame, time: number) {
    const { next } = this.seen;
    this.lastShownAt = Math.max(this.lastShownAt, time);
    this.seen.at(time).segment(from, {
      flags: TcpFlag.Ack | (frame.isLast ? TcpFlag.Psh : 0),
      sequence: next[from] + frame.offset,
      acknowledgement: next[peerOf(from)] + frame.acknowledged,
      window: frame.isWindowOpen ? undefined : 0,
      payload: frame.payload,
    });
  }
}
