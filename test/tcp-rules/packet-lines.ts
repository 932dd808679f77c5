// The lines of a script that describe packets, and the frames that they stand for.
import {
  encodeTcpOptions,
  ms,
  peerOf,
  type SackBlock,
  Scenario,
  type Side,
  snap,
  TcpFlag,
  zeros,
} from '../../src/synthetic';
import { MESSAGE_KINDS, messageOf } from './messages';
import { Words } from './words';

const FLAGS = { S: TcpFlag.Syn, F: TcpFlag.Fin, R: TcpFlag.Rst, P: TcpFlag.Psh, '.': TcpFlag.Ack };
const INITIAL_SEQUENCE = { client: 1_000_000, server: 500_000_000 };
const LARGEST_FIELD = 0xffff;

/** Sequence numbers are relative: a SYN has 0. */
export interface PacketLine {
  time: number;
  from: Side;
  flags: number;
  range?: readonly [number, number];
  ack?: number;
  window?: number;
  mss?: number;
  windowScale?: number;
  echo?: number;
  /** How many bytes of the frame were captured. */
  captured?: number;
  sack: SackBlock[];
  /** The message that starts with this segment's first byte. */
  message?: Buffer;
  /** Its payload is zeros, whatever was sent with these sequence numbers before. */
  isZeros?: boolean;
}

const FIELDS: Record<string, (words: Words, packet: PacketLine) => unknown> = {
  win: (words, packet) => (packet.window = words.count(LARGEST_FIELD)),
  mss: (words, packet) => (packet.mss = words.count(LARGEST_FIELD)),
  wscale: (words, packet) => (packet.windowScale = words.count(14)),
  echo: (words, packet) => (packet.echo = words.count()),
  snap: (words, packet) => (packet.captured = words.count()),
  sack: (words, packet) => packet.sack.push(words.range()),
};

export function readPacket(words: Words) {
  const time = words.time();
  const from = words.oneOf(['>', '<']) === '>' ? 'client' : 'server';
  const letters = [...words.matching('[SFRP.]+', 'flags such as S, P. or .')] as (keyof typeof FLAGS)[];
  const flags = letters.reduce((all, letter) => all | FLAGS[letter], 0);
  const packet: PacketLine = { time, from, flags, sack: [] };
  if (words.next?.includes(':')) packet.range = words.range();
  if (flags & TcpFlag.Ack) {
    words.oneOf(['ack']);
    packet.ack = words.count();
  }
  while (words.next !== undefined && Object.hasOwn(FIELDS, words.next))
    FIELDS[words.oneOf(Object.keys(FIELDS))](words, packet);
  if (words.next === undefined) return packet;
  if (words.skip('zeros')) return { ...packet, isZeros: true };
  const kind = words.oneOf(MESSAGE_KINDS);
  if (!packet.range) throw new Error(`${kind} needs a range such as 1:101`);
  packet.message = messageOf(kind, words.next ? words.count() : packet.range[1] - packet.range[0]);
  return packet;
}

/** Short for a SYN at time 0, the SYN-ACK one server round trip later, and the ACK one client round trip after it. */
export function readHandshake(words: Words) {
  const [client, server] = ['client', 'server'].map((side) => (words.oneOf([side]), words.time() / ms(1)));
  const offers = ['mss', 'wscale']
    .map((name) => (words.skip(name) ? `${name} ${words.count()}` : ''))
    .join(' ');
  const hasTimestamps = words.skip('timestamps');
  const echo = (time: number) => (hasTimestamps ? `echo ${Math.floor(time)}` : '');
  return [
    `0 > S ${offers} ${echo(0)}`,
    `${server} < S. ack 1 ${offers} ${echo(0)}`,
    `${server}+${client} > . ack 1 ${echo(server)}`,
  ].map((line) => readPacket(new Words(line)));
}

/** All that one side sends, by relative sequence number. Bytes that belong to no message are zeros. */
function streamOf(lines: PacketLine[], side: Side) {
  const own = lines.filter(({ from, range }) => from === side && range && range[1] > range[0]);
  const stream = Buffer.alloc(Math.max(0, ...own.map(({ range }) => range![1])));
  for (const { range, message } of own) message?.copy(stream, range![0]);
  return stream;
}

export function framesOf(lines: PacketLine[], port: number) {
  const scenario = new Scenario();
  const connection = scenario.tcp({ port, handshake: false });
  const streams = { client: streamOf(lines, 'client'), server: streamOf(lines, 'server') };
  const next = { client: 1, server: 1 };
  for (const { time, from, flags, range, ack, window, mss, windowScale, echo, sack, isZeros } of lines) {
    const isSyn = (flags & TcpFlag.Syn) !== 0;
    const [start, end] = range ?? (isSyn ? [1, 1] : [next[from], next[from]]);
    if (end > start || flags & TcpFlag.Fin) next[from] = Math.max(next[from], end + (flags & TcpFlag.Fin));
    const ofPeer = (relative: number) => INITIAL_SEQUENCE[peerOf(from)] + relative;
    connection.at(time).segment(from, {
      flags,
      window,
      sequence: INITIAL_SEQUENCE[from] + start - Number(isSyn),
      acknowledgement: ack === undefined ? 0 : ofPeer(ack),
      payload: isZeros ? zeros(end - start) : streams[from].subarray(start, end),
      options: encodeTcpOptions({
        mss,
        windowScale,
        timestamps: echo === undefined ? undefined : { value: Math.floor(time / ms(1)), echo },
        sack: sack.map(([first, last]) => [ofPeer(first), ofPeer(last)]),
      }),
    });
  }
  const frames = scenario
    .packets()
    .flatMap((frame, index) => snap([frame], lines[index].captured ?? Infinity));
  // Other traffic starts the probe's clock, so that a connection need not be as old as the capture.
  return [...new Scenario().arp(), ...frames];
}
