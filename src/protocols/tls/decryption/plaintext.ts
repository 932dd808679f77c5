import type { Chunk } from '../../../flows/listener';
import type { Application } from '../../../records/applications';
import { type Connection, IGNORE, TUNNEL, UNKNOWN } from '../../framework/connection';
import { Classification } from '../../framework/protocol';
import type { Recogniser } from '../../framework/recogniser';
import { joined, LONGEST_SAMPLE } from '../../framework/samples';
import type { StreamParser } from '../../framework/stream-parser';
import { ParserMemory } from '../../parsing/parser-memory';
import { Turns } from '../../inference/turns';

const MOST_SAMPLE_CHUNKS = 16;
/** Turns that are tried: a greeting and its answer. */
const MOST_TURNS = 2;

/** Finds out what is spoken inside TLS, and feeds its parser. What nobody recognises is counted by turns. */
export class Plaintext {
  /** What the connection counts as from outside: `tls`, or the protocol that started TLS. */
  private readonly outer: Application;
  private turnsLeft: number;
  private clientSpokeLast: boolean | undefined = undefined;
  /** The start of a turn, kept until its protocol is known. */
  private sample: Chunk[] = [];
  private wasUpgraded = false;

  /** `parser` is given if the one that started TLS goes on inside it. */
  constructor(
    private readonly connection: Connection,
    private readonly recogniser: Recogniser,
    private parser: StreamParser = UNKNOWN,
  ) {
    this.outer = connection.session.protocol;
    this.turnsLeft = parser === UNKNOWN ? MOST_TURNS : 0;
    connection.session.revise({ isDecrypted: true });
  }

  /** The chunks of one record. They may be kept. */
  data(chunks: readonly Chunk[]): void {
    this.guarded(() => {
      for (const chunk of chunks) this.accept(chunk);
    });
  }

  /** Passes on anything else that happens to the connection. */
  tell(event: (parser: StreamParser) => void): void {
    this.guarded(() => {
      if (this.sample.length > 0) this.decide(true);
      event(this.parser);
      this.takeSuccessor();
    });
  }

  /** No more can be read. Gives up what is running, and gives the connection its outer name again. */
  giveUp(): void {
    const { connection } = this;
    this.replaceParser(IGNORE);
    this.sample = [];
    connection.abandonAll();
    // A parser that starts afresh must not wait for their responses.
    while (connection.queue.length > 0) connection.queue.shift(connection.context.clock.now);
    this.rename(this.outer);
  }

  private accept(chunk: Chunk): void {
    const startsTurn = chunk.fromClient !== this.clientSpokeLast;
    if (startsTurn && this.sample.length > 0) this.decide(true);
    this.clientSpokeLast = chunk.fromClient;
    const isSampled = this.sample.length > 0 || this.parser === UNKNOWN || (startsTurn && this.turnsLeft > 0);
    if (isSampled) return this.decide(this.sample.push(chunk) >= MOST_SAMPLE_CHUNKS);
    this.parser.data(chunk);
    if (this.takeSuccessor() && chunk.start < chunk.end) this.accept(chunk);
  }

  /** Picks the parser for the sample and feeds it, unless that takes more bytes. */
  private decide(isLast: boolean): void {
    const { connection, recogniser, sample } = this;
    const start = joined(sample);
    const sender = recogniser.judge(
      start,
      this.hint(),
      isLast || start.end - start.start >= LONGEST_SAMPLE,
      0,
    );
    if (sender === Classification.Undecided) return;
    this.sample = [];
    this.turnsLeft--;
    if (!start.fromClient && this.parser === UNKNOWN) connection.setUp?.serverFlight(sample[0]);
    if (sender === (start.fromClient ? Classification.FromClient : Classification.FromServer)) {
      const { application, stream } = recogniser.candidate;
      if (this.parser instanceof Turns) this.parser.endTurn();
      this.turnsLeft = 0;
      this.rename(application);
      this.parser = stream.open(connection);
    } else if (this.parser === UNKNOWN) {
      // What an upgrade carries has no turns: either side speaks when it likes.
      this.parser = this.wasUpgraded ? IGNORE : new Turns(connection);
    }
    for (const chunk of sample) this.accept(chunk);
  }

  private hint(): Application {
    const { applications } = this.connection.context;
    const { serverPort } = this.connection.session;
    return (
      (this.wasUpgraded ? applications.find('websocket') : applications.insideTls(serverPort)) ?? this.outer
    );
  }

  private rename(protocol: Application): void {
    const { session, deliveries } = this.connection;
    // Transactions that have ended must be reported under the old name.
    deliveries.giveUp();
    session.revise({ protocol });
    this.connection.setTlsName(session.hostName);
  }

  /** It must not be left for the stream, which would put it in the place of TLS. */
  private takeSuccessor(): boolean {
    const { successor } = this.connection;
    if (!successor) return false;
    this.connection.successor = undefined;
    this.replaceParser(successor === TUNNEL ? UNKNOWN : successor);
    this.wasUpgraded = successor === UNKNOWN;
    return true;
  }

  private replaceParser(parser: StreamParser): void {
    this.connection.context.shared(ParserMemory).release(this.parser);
    this.parser = parser;
    this.turnsLeft = 0;
  }

  /** A parser's error is logged, and its message could quote the plain text. */
  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      const { context, session } = this.connection;
      context.fault(
        session.protocol,
        new Error(`${(error as Error).name} in decrypted ${session.protocol.name}`),
      );
      this.connection.successor = undefined;
      this.giveUp();
    }
  }
}
