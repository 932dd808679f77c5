import type { Arrival, Chunk } from '../../flows/listener';
import { isDigit } from '../framework/ascii';
import { IGNORE } from '../framework/connection';
import { Requested } from '../../records/timing';
import { Dialogue } from '../parsing/dialogue';
import { isLetter } from '../parsing/words';
import { BLOCKING, OPERATIONS, SUBSCRIPTION } from './commands';
import { hashOf, Step, TYPES, ValueReader } from './value-reader';

const hashesOf = (words: string): number[] => words.split(' ').map(hashOf);

const MESSAGES = hashesOf('message pmessage smessage');
const [SYNC, PSYNC, CLIENT, REPLY, OFF, SKIP] = hashesOf('SYNC PSYNC CLIENT REPLY OFF SKIP');

export class RedisParser extends Dialogue {
  private readonly client = new ValueReader(true);
  private readonly server = new ValueReader(false);
  /** How many commands will get no reply, by CLIENT REPLY. */
  private muted = 0;

  protected readRequest(chunk: Chunk): void {
    const { client } = this;
    const step = client.read(chunk);
    if (step === Step.Malformed) this.malformed(chunk);
    else if (step === Step.Head) this.command();
    else if (!client.inHead) this.request?.addRequest(chunk);
  }

  protected readResponse(chunk: Chunk): void {
    const { server } = this;
    const step = server.read(chunk);
    if (step === Step.Malformed) return this.malformed(chunk);
    if (step !== Step.Head) this.response?.addResponse(chunk);
    else if (!this.isPushed()) this.reply();
    if (this.responding && server.betweenValues) this.endResponse();
  }

  protected startsMessage({ bytes, start, end, fromClient }: Chunk): boolean {
    if (end - start < 3) return false;
    if (!fromClient) return TYPES.includes(String.fromCharCode(bytes[start]));
    return this.client.type === ' '
      ? isLetter(bytes[start])
      : bytes[start] === 0x2a && isDigit(bytes[start + 1]);
  }

  protected absorbs(fromClient: boolean, length: number): boolean {
    return (fromClient ? this.client : this.server).absorbs(length);
  }

  protected forget(fromClient: boolean): boolean {
    const reader = fromClient ? this.client : this.server;
    const midMessage = !reader.betweenValues && !reader.inHead;
    reader.forget();
    return midMessage;
  }

  private command(): void {
    const { words, head } = this.client;
    const name = words[0];
    this.request = undefined;
    if (name === SYNC || name === PSYNC) return this.handOver(() => IGNORE);
    if (name === CLIENT && words[1] === REPLY)
      this.muted = words[2] === OFF ? Infinity : words[2] === SKIP ? 2 : 0;
    if (this.muted > 0) this.muted--;
    else this.beginRequest(head, OPERATIONS.get(name) ?? 'other');
  }

  private reply(): void {
    const { type, head, errorCode } = this.server;
    // A cluster sends the client to the node that has the key.
    if (errorCode === 'MOVED' || errorCode === 'ASK') return this.beginResponse(head, false, 'redirect');
    this.beginResponse(head, false);
    if (type === '-' || type === '!') this.fail(errorCode);
  }

  protected override beginRequest(arrival: Arrival, operation: string): void {
    super.beginRequest(arrival, operation);
    if (operation === BLOCKING) this.request!.requested = Requested.LongPoll;
  }

  /** Whether the value that the server has begun answers no command. */
  private isPushed(): boolean {
    const { type, initial, words } = this.server;
    // The lines of MONITOR start with a time, and only a script could answer like that.
    if (type === '+') return isDigit(initial) && !/^(EVAL|FCALL)/.test(this.due);
    if (type !== '*' && type !== '>') return false;
    const { due } = this;
    // Each channel is confirmed on its own, and the first confirmation is the response.
    const confirms = OPERATIONS.get(words[0]) === SUBSCRIPTION;
    if (confirms && due === SUBSCRIPTION) return false;
    if (type === '>') return true;
    // A RESP2 subscriber may send little else, so any other command's reply just looks like a message.
    const maySubscribe = due === '' || due === SUBSCRIPTION || due === 'PING' || due === 'QUIT';
    return maySubscribe && (confirms || MESSAGES.includes(words[0]));
  }
}
