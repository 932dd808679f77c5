import type { Arrival, Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import { Dialogue } from './dialogue';
import { FrameReader } from './frame-reader';

/**
 * What MySQL and PostgreSQL share: messages declare their length, and a response is many of them.
 * One that breaks off must not swallow the next, or every later query would get the wrong answer.
 */
export abstract class SqlDialogue extends Dialogue {
  protected readonly client = new FrameReader();
  protected readonly server = new FrameReader();
  /** The client has been seen to ask without waiting, so its asking says nothing about a response's end. */
  private pipelines = false;
  /** The client has asked again in the middle of a response, and the server has not spoken since. */
  private interrupted = false;

  /** Whether the server's chunk begins a response, and does not go on with the unfinished one. */
  protected abstract startsAnotherResponse(chunk: Chunk): boolean;

  override data(chunk: Chunk): void {
    if (this.interrupted && !chunk.fromClient) {
      this.interrupted = false;
      if (this.startsAnotherResponse(chunk)) this.dropUnfinishedResponse(chunk.time);
      else this.pipelines = true;
    }
    super.data(chunk);
  }

  override gap(fromClient: boolean, length: number, time: Micros): void {
    this.interrupted = false;
    super.gap(fromClient, length, time);
  }

  protected absorbs(fromClient: boolean, length: number): boolean {
    return (fromClient ? this.client : this.server).absorbs(length);
  }

  protected override beginRequest(arrival: Arrival, operation: string): void {
    // Until the head of its response is whole, a request stays in the queue.
    const inFirstHead = !this.responding && this.server.carried > 0;
    if (this.connection.queue.length > (inFirstHead ? 1 : 0)) this.pipelines = true;
    this.interrupted = !this.pipelines && (this.responding || inFirstHead);
    super.beginRequest(arrival, operation);
  }

  private dropUnfinishedResponse(time: Micros): void {
    const { connection } = this;
    connection.anomaly('malformed');
    if (connection.queue.length > 1) connection.queue.shift(time)?.abandon();
    this.giveUpResponse();
    this.forget(false);
  }
}
