import { Requested } from '../../records/timing';
import { Doubt, type Transaction } from '../framework/transaction';
import { HiddenIds } from '../inference/hidden-ids';
import { MALFORMED, type Message, type StreamExchanges, type StreamFormat } from '../messages';
import { Command, Flag, Header, OPERATIONS, RESULTS, STATUS_PENDING } from './commands';
import { FRAME_HEADER, frameLength, isSessionControl, isSmb2, Kind, kindOf, Smb1 } from './frames';
import { Waits } from './waits';

/** The position of an encrypted message's plain size. */
const PLAIN_SIZE = FRAME_HEADER + 36;
/** Those of a CANCEL, which gets no answer, and of a CHANGE_NOTIFY; each also padded to eight bytes. */
const SIZES_OF_HELD_REQUESTS = [68, 72, 96];
/** The upper half of the message id of what the server sends unasked, such as a lease break. */
const UNSOLICITED = 0xffffffff;
/** With more requests open than this, a compressed response gives them up. */
const MOST_CANDIDATES = 256;

/** Reads a connection's frames. Each command of a compound is taken as a message of its own. */
export class SmbStream implements StreamFormat {
  readonly longestHead = 112;
  /** The server's and the client's: the bytes of a compound that are still to come. */
  private readonly left = [0, 0];
  private readonly waits = new Waits();
  private readonly hidden = new HiddenIds();
  /** A compressed message may answer a plain one, and the other way round. */
  private compresses = false;
  /** Reads that are waits for a pipe if the server puts them off. */
  private readonly mayBePipeReads = new WeakSet<Transaction>();

  /** Encrypted messages do not tell which end is the server. */
  constructor(private knowsRoles: boolean) {}

  lengthOf(message: Message): number {
    const left = this.left[Number(message.fromClient)];
    if (left > 0) return commandEnd(message, 0, left);
    if (isSessionControl(message)) return frameLength(message);
    const kind = kindOf(message);
    if (kind === Kind.Smb2) return commandEnd(message, FRAME_HEADER, frameLength(message));
    return kind ? frameLength(message) : MALFORMED;
  }

  read(message: Message, exchanges: StreamExchanges): void {
    const side = Number(message.fromClient);
    const left = this.left[side];
    this.left[side] = (left || frameLength(message)) - message.length;
    if (left > 0) return this.readCommand(message, 0, exchanges);
    const kind = kindOf(message);
    if (kind === Kind.Smb2) this.readCommand(message, FRAME_HEADER, exchanges);
    else if (kind === Kind.Smb1) this.readSmb1(message, exchanges);
    else if (kind === Kind.Encrypted) this.readEncrypted(message, exchanges);
    else if (kind === Kind.Compressed) this.readCompressed(message, exchanges);
  }

  forget(fromClient: boolean): void {
    this.left[Number(fromClient)] = 0;
    this.hidden.giveUpHeld();
  }

  private readCommand(message: Message, start: number, exchanges: StreamExchanges): void {
    const isResponse = (message.uint8(start + Header.Flags) & Flag.Response) !== 0;
    const upperId = message.uint32LE(start + Header.MessageId + 4);
    if (isResponse === message.fromClient || upperId === UNSOLICITED) return;
    this.knowsRoles = true;
    const id = upperId * 2 ** 32 + message.uint32LE(start + Header.MessageId);
    if (isResponse) this.readResponse(message, start, id, exchanges);
    else this.readRequest(message, start, id, exchanges);
  }

  private readRequest(message: Message, start: number, id: number, exchanges: StreamExchanges): void {
    const command: Command = message.uint16LE(start + Header.Command);
    if (command === Command.Cancel) return doubt(exchanges.find(id));
    const request = exchanges.request(id, OPERATIONS.get(command) ?? 'other');
    if (!request) return;
    if (this.waits.isRequested(message, start, command)) request.requested = Requested.LongPoll;
    else if (this.waits.mayBePipeRead(message, start, command)) this.mayBePipeReads.add(request);
  }

  private readResponse(message: Message, start: number, id: number, exchanges: StreamExchanges): void {
    const command: Command = message.uint16LE(start + Header.Command);
    const status = message.uint32LE(start + Header.Status);
    const isAsync = (message.uint8(start + Header.Flags) & Flag.Async) !== 0;
    const request = exchanges.find(id);
    if (command === Command.TreeConnect && status === 0) this.waits.connected(message, start);
    if (isAsync && status === STATUS_PENDING) {
      if (request && this.mayBePipeReads.has(request)) doubt(request);
    } else if (!request && this.compresses && command !== Command.ChangeNotify) this.answerAny(exchanges);
    // A wait may have outlasted the timeout, and then its end is no orphan.
    else if (request || !isAsync) RESULTS.respond(exchanges, id, status);
  }

  /** A client may open in SMB1, and be answered in SMB2 with message id 0. */
  private readSmb1(message: Message, exchanges: StreamExchanges): void {
    const negotiates = message.uint8(Smb1.Command) === Smb1.Negotiate;
    if (negotiates && message.fromClient) exchanges.request(0, OPERATIONS.get(0)!);
    else if (negotiates) exchanges.response(0, 'ok');
    else if (message.fromClient) this.hidden.request(exchanges, 'SMB1', true);
    else if (message.uint8(Smb1.Flags) & Smb1.Reply) this.hidden.response(exchanges);
  }

  private readEncrypted(message: Message, exchanges: StreamExchanges): void {
    const mayBeHeld = SIZES_OF_HELD_REQUESTS.includes(message.uint32LE(PLAIN_SIZE));
    const transaction = message.fromClient
      ? this.hidden.request(exchanges, 'encrypted', mayBeHeld)
      : this.hidden.response(exchanges);
    if (!this.knowsRoles) doubt(transaction);
  }

  private readCompressed(message: Message, exchanges: StreamExchanges): void {
    this.compresses = true;
    if (!message.fromClient) return this.answerAny(exchanges);
    const request = this.hidden.request(exchanges, 'other', false);
    if (!this.knowsRoles) doubt(request);
  }

  /** Answers the oldest request that is no wait. If there are others, any of them may have been meant. */
  private answerAny(exchanges: StreamExchanges): void {
    if (exchanges.byId.size > MOST_CANDIDATES) return exchanges.byId.forEach((request) => request.abandon());
    const open = [...exchanges.byId].filter(([, request]) => !request.responded);
    const [id] = open.find(([, { requested }]) => requested === Requested.Nothing) ?? [];
    if (open.length > 1) for (const [, request] of open) doubt(request);
    if (id !== undefined) exchanges.response(id, '');
  }
}

function doubt(transaction: Transaction | undefined): void {
  if (transaction) transaction.doubt(Doubt.Pairing);
}

/** Where the command that begins at `start` ends, in a compound that ends at `end`. */
function commandEnd(message: Message, start: number, end: number): number {
  if (end - start < Header.Length || !isSmb2(message, start)) return MALFORMED;
  const next = message.uint32LE(start + Header.NextCommand);
  if (next === 0) return end;
  return next >= Header.Length && start + next < end ? start + next : MALFORMED;
}
