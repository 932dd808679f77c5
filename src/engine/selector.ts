import { Frame } from '../capture/frame';
import type { Selection, TimeBound } from '../config/selection';
import { readHeaders, walk } from '../decode/decoder';
import { followIpProtocol } from '../decode/ip';
import { Layer } from '../decode/layer';
import { IpProtocol } from '../decode/numbers';
import { type Packet, Transport } from '../decode/packet';
import { isInRanges } from '../util/number-range';
import { type Micros, Time } from '../util/time';
import type { Timestamp } from './timekeeper';

const ICMP_HEADER_LENGTH = 8;
/** Unreachable, source quench, redirect, time exceeded and parameter problem. */
const ICMP_ERRORS = [3, 4, 5, 11, 12];
const FIRST_ICMPV6_INFORMATION = 128;

const enum Fragments {
  /** A datagram's fragments come close together, so few verdicts need remembering. */
  Verdicts = 4096,
  Early = 256,
}

export interface SelectorSink {
  /** `number` is the frame's in the whole capture. */
  keep(frame: Frame, number: number): void;
  /** A frame of other hosts or ports shows how long the selected ones have been silent. */
  passTime(stamp: Timestamp): void;
}

/** A fragment that came before its datagram's first, which alone has the ports. */
interface EarlyFragment {
  readonly datagram: string;
  readonly frame: Frame;
  readonly number: number;
}

function isIcmpError({ transport, ipProtocol, bytes, payloadStart }: Packet): boolean {
  if (transport !== Transport.Datagram) return false;
  if (ipProtocol === IpProtocol.Icmpv6) return bytes[payloadStart] < FIRST_ICMPV6_INFORMATION;
  return ipProtocol === IpProtocol.Icmp && ICMP_ERRORS.includes(bytes[payloadStart]);
}

/** The source's in the high half, and 0 if there are none. */
function portsOf(packet: Packet): number {
  if (packet.ipProtocol !== IpProtocol.Tcp && packet.ipProtocol !== IpProtocol.Udp) return 0;
  // An ICMP error may quote no more than 8 bytes of a TCP header.
  const isCutShort = packet.transport === Transport.None && packet.stoppedAt === Layer.Truncated;
  return isCutShort && packet.has(4) ? packet.view.getInt32(packet.at) : packet.ports;
}

function datagramOf({ source, destination, ipId }: Packet): string {
  return `${source.toString()} ${destination.toString()} ${ipId}`;
}

function copyOf(frame: Frame): Frame {
  const copy = Object.assign(new Frame(), frame, { offset: 0 });
  copy.use(Buffer.from(frame.bytes.subarray(frame.offset, frame.offset + frame.capturedLength)));
  return copy;
}

/** Passes on the frames of a capture that a Selection asks for. It goes by the innermost IP header. */
export class Selector {
  private frames = 0;
  private start: Micros = NaN;
  /** By datagram, oldest first. */
  private readonly verdicts = new Map<string, boolean>();
  private early: EarlyFragment[] = [];

  /** It decodes into `packet`, which the sink may use too. */
  constructor(
    private readonly selection: Selection,
    private readonly packet: Packet,
    private readonly sink: SelectorSink,
  ) {}

  offer(frame: Frame): void {
    const { packet, sink } = this;
    const { hosts, ports, from, to } = this.selection;
    const number = ++this.frames;
    const time = frame.seconds * Time.Second + frame.nanoseconds / 1000;
    if (number === 1) this.start = time;
    // The clock stops at the end of the period, so what is under way then is unfinished and does not time out.
    if ((from && time < this.timeOf(from)) || (to && time >= this.timeOf(to))) return;
    if (hosts.length + ports.length === 0) return sink.keep(frame, number);

    readHeaders(frame, packet);
    if (packet.stoppedAt === Layer.Fragment) this.offerFragment(frame, number);
    else if (this.isWanted()) sink.keep(frame, number);
    else sink.passTime(packet);
  }

  private timeOf({ time, isOffset }: TimeBound): Micros {
    return isOffset ? this.start + time : time;
  }

  private offerFragment(frame: Frame, number: number): void {
    const { packet, sink } = this;
    const datagram = datagramOf(packet);
    const verdict = this.judgeFragment();
    if (verdict === undefined) {
      if (this.early.push({ datagram, frame: copyOf(frame), number }) > Fragments.Early) this.early.shift();
      return sink.passTime(packet);
    }
    const own = this.early.filter((each) => each.datagram === datagram);
    this.early = this.early.filter((each) => each.datagram !== datagram);
    if (!verdict) return sink.passTime(packet);
    // Their own time has passed, and a datagram counts from its last fragment anyway.
    const { seconds, nanoseconds } = frame;
    for (const each of own) sink.keep(Object.assign(each.frame, { seconds, nanoseconds }), each.number);
    sink.keep(frame, number);
  }

  /** Undefined while only the datagram's first fragment can tell. */
  private judgeFragment(): boolean | undefined {
    const { packet, verdicts } = this;
    const datagram = datagramOf(packet);
    if (packet.fragmentOffset > 0) return verdicts.get(datagram) ?? (this.matches() || undefined);
    walk(packet, followIpProtocol(packet), packet.headersRead + 1);
    const verdict = packet.stoppedAt === Layer.Fragment ? this.judgeFragment() === true : this.isWanted();
    verdicts.set(datagram, verdict);
    if (verdicts.size > Fragments.Verdicts) verdicts.delete(verdicts.keys().next().value!);
    return verdict;
  }

  /** An ICMP error also belongs to the packet that it quotes. */
  private isWanted(): boolean {
    const { packet } = this;
    if (this.matches()) return true;
    if (!isIcmpError(packet)) return false;
    packet.at = packet.payloadStart + ICMP_HEADER_LENGTH;
    walk(packet, Layer.Ip, packet.headersRead);
    return this.matches();
  }

  private matches(): boolean {
    const { hosts, ports } = this.selection;
    const { ipVersion, source, destination } = this.packet;
    if (ipVersion === 0) return false;
    if (hosts.length > 0 && !hosts.some((host) => host.contains(source) || host.contains(destination)))
      return false;
    const pair = portsOf(this.packet);
    return ports.length === 0 || isInRanges(ports, pair >>> 16) || isInRanges(ports, pair & 0xffff);
  }
}
