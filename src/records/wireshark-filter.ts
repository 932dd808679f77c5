// Display filters for Wireshark 4.0 and later. Only numbers and addresses enter them, never text from a packet.
import { IpProtocol } from '../decode/numbers';
import type { Address } from '../util/address';
import { type Micros, Time } from '../util/time';
import { Outcome } from './outcome';
import { type Fingerprint, NO_FRAME, type PacketLocator, type SequenceRange } from './packet-locator';
import type { SessionFacts } from './session';
import type { DetailedRecord } from './transaction';

/** How far a capture's timestamps may be from ours. The less else tells the packets apart, the less is allowed. */
const enum Slack {
  SameFile = 1,
  TimeAlone = 1 * Time.Millisecond,
  Fingerprints = 100 * Time.Millisecond,
  Sequences = 10 * Time.Second,
}

const LAST_SEQUENCE = 0xffff_ffff;
/** A client sends fewer bytes than this before its first request. */
const LONGEST_SET_UP = 65_536;

const all = (...terms: string[]): string => terms.join(' && ');

function any(terms: readonly string[]): string {
  if (terms.length === 1) return terms[0];
  return `(${terms.map((term) => (term.includes(' && ') ? `(${term})` : term)).join(' || ')})`;
}

function addressIs(field: 'addr' | 'src', address: Address): string {
  return `${address.isV4 ? 'ip' : 'ipv6'}.${field} == ${address.toString()}`;
}

function endpoints({ client, server, clientPort, serverPort, ipProtocol, protocol }: SessionFacts): string[] {
  // DHCP's packets are from and to other addresses than the client ends up with.
  const hosts = protocol.name === 'dhcp' ? [] : [addressIs('addr', client), addressIs('addr', server)];
  const transport = ipProtocol === IpProtocol.Tcp ? 'tcp' : ipProtocol === IpProtocol.Udp ? 'udp' : undefined;
  const ports = transport ? [clientPort, serverPort].map((port) => `${transport}.port == ${port}`) : [];
  return [...hosts, ...ports];
}

function epoch(time: Micros): string {
  const digits = String(Math.max(0, time)).padStart(7, '0');
  return `${digits.slice(0, -6)}.${digits.slice(-6)}`;
}

function period({ frame, start, end, requestRanges, requestFingerprint }: PacketLocator): string[] {
  let slack = frame === NO_FRAME ? Slack.TimeAlone : Slack.SameFile;
  if (frame === NO_FRAME && requestFingerprint) slack = Slack.Fingerprints;
  if (frame === NO_FRAME && requestRanges.length > 0) slack = Slack.Sequences;
  return [
    `frame.time_epoch > ${epoch(Math.floor(start) - slack)}`,
    `frame.time_epoch < ${epoch(Math.ceil(end) + slack)}`,
  ];
}

/** Sequence numbers from `first` to `last`, as members of a set. */
function span(first: number, last: number): string {
  const [low, high] = [first >>> 0, last >>> 0];
  return low <= high ? `${low}..${high}` : `${low}..${LAST_SEQUENCE}, 0..${high}`;
}

/** Segments with any byte in the range, however a retransmission or another capture has cut them. */
function overlaps({ from, to }: SequenceRange): string {
  // Wireshark's sums do not wrap.
  if (to >>> 0 < from >>> 0) return `tcp.seq_raw in {${span(from, to - 1)}}`;
  return all(`tcp.seq_raw < ${to >>> 0}`, `tcp.seq_raw + tcp.len > ${from >>> 0}`);
}

/** The segments that carry the ranges, and the bare acknowledgements of them. */
function carrying(ranges: readonly SequenceRange[], sender: string, receiver: string): string[] {
  if (ranges.length === 0) return [];
  const acknowledged = ranges.map(({ from, to }) => span(from + 1, to)).join(', ');
  return [
    all(sender, 'tcp.len > 0', any(ranges.map(overlaps))),
    all(receiver, 'tcp.len == 0', `tcp.ack_raw in {${acknowledged}}`),
  ];
}

function segments({ session, outcome, locator }: DetailedRecord): string[] {
  const { requestRanges, responseRanges, hasSetUp } = locator;
  if (requestRanges.length === 0) return [];
  const [client, server] =
    session.clientPort === session.serverPort
      ? [addressIs('src', session.client), addressIs('src', session.server)]
      : [`tcp.srcport == ${session.clientPort}`, `tcp.srcport == ${session.serverPort}`];
  const terms = [...carrying(requestRanges, client, server), ...carrying(responseRanges, server, client)];
  if (hasSetUp) {
    const before = span(requestRanges[0].from - LONGEST_SET_UP, requestRanges[0].from);
    terms.push(all(client, `tcp.seq_raw in {${before}}`), all(server, `tcp.ack_raw in {${before}}`));
  }
  return outcome === Outcome.Aborted ? [...terms, 'tcp.flags.reset == 1'] : terms;
}

function hasFingerprint({ ipProtocol }: SessionFacts, { head, offset, word }: Fingerprint): string {
  const payload =
    ipProtocol === IpProtocol.Udp ? 'udp.payload' : ipProtocol === IpProtocol.Icmp ? 'icmp' : 'icmpv6';
  const bytes = (value: number): string =>
    (value >>> 0).toString(16).padStart(8, '0').match(/../g)!.join(':');
  return all(`${payload}[0:4] == ${bytes(head)}`, `${payload}[${offset}:4] == ${bytes(word)}`);
}

/** Selects the transaction's packets, in the file that it came from or in a capture taken beside the probe. */
export function wiresharkFilter(record: DetailedRecord): string {
  const { session, locator } = record;
  const fingerprints = [locator.requestFingerprint, locator.responseFingerprint];
  const packets = [
    ...segments(record),
    ...fingerprints.flatMap((each) => (each ? hasFingerprint(session, each) : [])),
  ];
  return all(...endpoints(session), ...period(locator), ...(packets.length > 0 ? [any(packets)] : []));
}
