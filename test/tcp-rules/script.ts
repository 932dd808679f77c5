// Reads and plays a packet script. docs/test-traffic.md describes the format.
import { ms } from '../../src/synthetic';
import { judged } from '../diagnosis/exchanges';
import { measure } from '../support/measure';
import { type Facts, factsOf, readExpectation } from './expectations';
import { framesOf, type PacketLine, readHandshake, readPacket } from './packet-lines';
import { Words } from './words';

export class Script {
  readonly expected: Facts = {};
  private readonly packets: PacketLine[] = [];
  private port = 80;
  private slowAfter: number | undefined;
  private until: number | undefined;
  private transaction = 1;

  private readonly statements: Record<string, (words: Words) => unknown> = {
    handshake: (words) => readHandshake(words).forEach((packet) => this.add(packet)),
    port: (words) => (this.port = words.count(0xffff)),
    'slow-after': (words) => (this.slowAfter = words.time()),
    until: (words) => (this.until = words.time()),
    transaction: (words) => (this.transaction = words.count()),
    expect: (words) => readExpectation(words, this.transaction, this.expected),
  };

  constructor(file: string, text: string) {
    text.split('\n').forEach((line, index) => {
      try {
        this.read(new Words(line));
      } catch (cause) {
        throw new Error(`${file}:${index + 1}: ${(cause as Error).message}`, { cause });
      }
    });
    if (this.packets.length === 0) throw new Error(`${file}: there is no packet`);
    if (Object.keys(this.expected).length === 0) throw new Error(`${file}: nothing is expected`);
  }

  /** What the probe finds, for each subject of `expected`. */
  play() {
    const frames = framesOf(this.packets, this.port);
    const overview = this.slowAfter === undefined ? {} : { slow_after: `${this.slowAfter / ms(1)}ms` };
    const options = { tables: [], until: this.until, config: { flows: { max_flows: 1024 }, overview } };
    const facts = factsOf(judged(frames, options), measure(frames, options));
    return Object.fromEntries(Object.keys(this.expected).map((subject) => [subject, facts[subject]]));
  }

  private read(words: Words) {
    if (words.next === undefined) return;
    if (/^\d/.test(words.next)) this.add(readPacket(words));
    else this.statements[words.oneOf(Object.keys(this.statements))](words);
    words.end();
  }

  private add(packet: PacketLine) {
    if (packet.time < (this.packets.at(-1)?.time ?? 0))
      throw new Error('this packet is earlier than the one above');
    this.packets.push(packet);
  }
}
