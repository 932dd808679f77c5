import type { Chunk } from '../../flows/listener';
import { otherSide, type Side } from '../../flows/row';
import type { Application } from '../../records/applications';
import type { Micros } from '../../util/time';
import { ParserMemory } from '../parsing/parser-memory';
import { Turns } from '../inference/turns';
import { Match } from './ascii';
import { type Connection, IGNORE, TUNNEL, UNKNOWN } from './connection';
import type { ProtocolContext } from './context';
import { ParserHost } from './parser-host';
import { Classification } from './protocol';
import { type ProxyHeader, readProxyHeader } from './proxy-header';
import type { Candidate, Recogniser } from './recogniser';
import type { RoleWatch } from '../inference/role-watch';
import { joined, LONGEST_SAMPLE, type Sample, type Undecided } from './samples';
import { Doubt } from './transaction';

/** A cut segment with fewer bytes than this would show some messages of a protocol and not others. */
const SHORTEST_CUT_SAMPLE = 16;
/** Turns that are tried: a greeting and its answer, or more when joined at an unknown point. */
const TURNS_FROM_START = 2;
const TURNS_MIDSTREAM = 16;

/** Finds out what a TCP connection speaks, and feeds its parser. Until then it counts plain turns. */
export class Stream extends ParserHost implements Undecided {
  private turnsLeft: number;
  /** Whose turn it is, as far as recognition goes. */
  private lastSide: Side | undefined = undefined;
  /** Who lost bytes since the other side last spoke. */
  private lossySide: Side | undefined = undefined;
  private lossTime: Micros = 0.5;
  /** The protocol that the last turn could have been a greeting of. */
  private greeter: Application | undefined = undefined;
  private sample: Sample | undefined = undefined;
  private proxyHeader: ProxyHeader | undefined = undefined;
  /** Bytes of that header that are still to be passed over. */
  private headerLeft = 0;
  private wasUpgraded = false;

  constructor(
    context: ProtocolContext,
    private readonly recogniser: Recogniser,
    flow: number,
    /** For as long as the roles are a guess. */
    private roles: RoleWatch | undefined,
  ) {
    super(context, flow);
    this.turnsLeft = this.isMidway ? TURNS_MIDSTREAM : TURNS_FROM_START;
  }

  /** For a data connection, which may hold a file of any kind. */
  leaveUnread(owner: Application): void {
    this.connectAs(owner);
    this.parser = IGNORE;
    this.stopRecognising();
  }

  shed(): void {
    this.sample = undefined;
  }

  decideNow(): void {
    this.guarded(() => {});
  }

  protected take(chunk: Chunk): void {
    if (this.roles?.swaps(this.isClient(chunk.side), chunk.firstTime)) this.swapRoles(chunk.side);
    if (this.turnsLeft > 0) this.accept(chunk);
    else this.feed(chunk);
  }

  protected flush(): void {
    if (this.sample) this.decide(this.sample, true);
  }

  protected noteGap(side: Side, time: Micros): void {
    // What follows a hole may be the first whole message of a connection joined midway.
    this.lastSide = undefined;
    this.headerLeft = 0;
    this.lossySide = side;
    this.lossTime = time;
  }

  protected stopRecognising(): void {
    this.turnsLeft = 0;
    this.roles = undefined;
    this.endSample();
  }

  private endSample(): void {
    if (this.sample) this.context.samples.end(this.sample);
    this.sample = undefined;
  }

  /** For a sample that has left a protocol undecided. */
  private keepSample(sample: Sample): void {
    this.sample = sample;
    sample.refusals = this.recogniser.refusals;
    this.context.shared(ParserMemory).trim();
  }

  private swapRoles(clientSide: Side): void {
    this.flush();
    if (!this.roles) return;
    this.connection?.abandonAll();
    this.replaceParser(UNKNOWN);
    this.context.table.setClientSide(this.flow, clientSide);
    this.turnsLeft = TURNS_MIDSTREAM;
  }

  private accept(chunk: Chunk): void {
    if (this.sample && this.lastSide !== chunk.side) this.decide(this.sample, true);
    if (!this.sample && this.isMidway && this.recogniser.isKeepAlive(chunk)) {
      this.lastSide = undefined;
      return;
    }
    const startsTurn = this.lastSide !== chunk.side || this.parser === UNKNOWN;
    if (this.lossySide !== chunk.side) this.lossySide = undefined;
    this.lastSide = chunk.side;
    chunk.fromClient = this.isClient(chunk.side);
    if (this.sample) {
      this.context.samples.extend(this.sample, chunk);
      this.decide(this.sample, chunk.cutLength > 0);
    } else if (startsTurn && this.turnsLeft > 0 && !this.choose(chunk, chunk.cutLength > 0, 0)) {
      this.keepSample(this.context.samples.begin(this, chunk));
    } else {
      this.feed(chunk);
    }
  }

  private decide(sample: Sample, last: boolean): void {
    if (!this.choose(joined(sample.chunks), last, sample.refusals)) return this.keepSample(sample);
    this.endSample();
    for (const chunk of sample.chunks) this.feed(chunk);
    this.context.samples.recycle(sample);
  }

  /** Decides what to do with a turn that starts with these bytes. False if it takes more of them. */
  private choose(chunk: Chunk, last: boolean, refusals: number): boolean {
    if (this.headerLeft > 0 && chunk.fromClient) return true;
    const header = this.connection || this.proxyHeader ? Match.No : readProxyHeader(chunk);
    if (header === Match.Partial && !last) return false;
    if (typeof header !== 'object') return this.chooseParser(chunk, last, refusals);
    this.context.table.setClientSide(this.flow, chunk.side);
    this.roles = undefined;
    this.proxyHeader = header;
    this.headerLeft = header.length;
    return true;
  }

  private chooseParser(chunk: Chunk, last: boolean, refusals: number): boolean {
    const { context, recogniser, flow } = this;
    const override = this.connection
      ? undefined
      : context.override(flow, otherSide(context.table.clientSide(flow)));
    const forced = override?.isForced ? override.protocol : undefined;
    const length = chunk.end - chunk.start;
    const readable = chunk.cutLength === 0 || length >= SHORTEST_CUT_SAMPLE;
    const hint = override?.protocol ?? this.greeter ?? context.hint(flow);
    const classification =
      readable && !forced
        ? recogniser.judge(chunk, hint, last || length >= LONGEST_SAMPLE, refusals)
        : Classification.No;
    if (classification === Classification.Undecided) return false;
    const isRecognised = classification !== Classification.No;
    if (this.roles && (forced || (isRecognised && recogniser.tellsRoles(chunk, classification))))
      this.roles = undefined;
    this.greeter = isRecognised ? undefined : recogniser.greeterOf(chunk);
    this.turnsLeft = forced ? 0 : this.turnsLeft - 1;
    const candidate = isRecognised ? recogniser.candidate : forced && recogniser.candidateFor(forced);
    if (candidate && readable) {
      const sentByClient = isRecognised ? classification === Classification.FromClient : chunk.fromClient;
      const isGreeting = !sentByClient && !this.connection;
      this.adopt(candidate, sentByClient ? chunk.side : otherSide(chunk.side));
      if (isGreeting) this.connection!.setUp?.serverFlight(this.sample?.chunks[0] ?? chunk);
    } else if (this.parser === UNKNOWN) {
      // What an upgrade carries has no turns: either side speaks when it likes.
      this.parser = this.wasUpgraded ? IGNORE : this.countTurns(hint, chunk.cutLength === 0 && !forced);
    }
    return true;
  }

  private countTurns(hint: Application, wasRead: boolean): Turns {
    const { context, flow } = this;
    const stream = this.recogniser.candidateFor(hint)?.stream;
    const isDisowned = wasRead && stream !== undefined && !stream.isKnownOnlyByOpening;
    const connection = this.connectAs(isDisowned ? context.applications.tcp : hint);
    // Joined midway, it may be the middle of a long message. Its traffic still goes by the port.
    if (this.isMidway) context.label(flow, hint);
    return new Turns(connection);
  }

  private adopt({ application, stream }: Candidate, clientSide: Side): void {
    const { context, flow } = this;
    if (this.parser instanceof Turns) this.parser.endTurn();
    context.table.setClientSide(flow, clientSide);
    this.turnsLeft = 0;
    const connection = this.connectAs(application);
    // The first request that is understood may be pipelined behind one that was not.
    if (this.lossySide === clientSide) connection.queue.requestLost(this.lossTime);
    this.parser = stream.open(connection);
  }

  private connectAs(protocol: Application): Connection {
    const session = this.context.session(this.flow, protocol);
    if (this.proxyHeader) session.revise({ proxiedClient: this.proxyHeader.client });
    return this.connect(session);
  }

  private feed(chunk: Chunk): void {
    if (this.headerLeft > 0 && this.isClient(chunk.side) && !this.passesHeader(chunk)) return;
    if (this.parser === UNKNOWN) return this.accept(chunk);
    if (chunk.cutLength > 0 && !this.parser.readsCutChunks) this.replaceParser(new Turns(this.connection!));
    chunk.fromClient = this.isClient(chunk.side);
    this.parser.data(chunk);
    if (this.roles) this.weighRoles(this.roles);
    if (this.connection?.successor && this.takeSuccessor() && chunk.end + chunk.cutLength > chunk.start)
      this.feed(chunk);
  }

  /** Drops what a chunk has of the PROXY header. False if that is all of it. */
  private passesHeader(chunk: Chunk): boolean {
    const length = chunk.end - chunk.start + chunk.cutLength;
    const passed = Math.min(length, this.headerLeft);
    chunk.skip(passed);
    this.headerLeft -= passed;
    return passed < length;
  }

  private weighRoles(roles: RoleWatch): void {
    const request = this.connection?.newest;
    if (roles.isSettled) this.roles = undefined;
    else if (request && !request.responded && roles.isInDoubt) request.doubt(Doubt.Pairing);
  }

  protected takeSuccessor(): boolean {
    const { connection } = this;
    if (!connection?.successor) return false;
    const { successor } = connection;
    this.replaceParser(successor === TUNNEL ? UNKNOWN : successor);
    connection.successor = this.lossySide = this.roles = undefined;
    this.wasUpgraded = successor === UNKNOWN;
    // Its frames are too plain to be known without a hint.
    if (this.wasUpgraded) this.greeter = this.context.applications.find('websocket');
    this.turnsLeft = successor === TUNNEL ? TURNS_FROM_START : this.wasUpgraded ? 1 : 0;
    return true;
  }
}
