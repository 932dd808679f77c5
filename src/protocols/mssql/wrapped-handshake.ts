import type { Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import type { Connection } from '../framework/connection';
import type { StreamParser } from '../framework/stream-parser';
import { uint16At } from '../parsing/big-endian';
import { FrameReader } from '../parsing/frame-reader';
import { TlsParser } from '../tls/parser';
import { Header, PacketType } from './packet';

/** TDS carries the TLS handshake in pre-login packets. This unwraps them, until the first bare record. */
export class WrappedHandshake implements StreamParser {
  private readonly client = new FrameReader();
  private readonly server = new FrameReader();
  private readonly tls: StreamParser;

  /** `plain` reads the packets that follow: decrypted, or as they are if only the login is encrypted. */
  constructor(
    private readonly connection: Connection,
    private readonly plain: StreamParser,
    private readonly isLoginOnly: boolean,
  ) {
    this.tls = new TlsParser(connection, plain);
  }

  data(chunk: Chunk): void {
    const packets = chunk.fromClient ? this.client : this.server;
    const { end } = chunk;
    while (chunk.start < end && !this.connection.successor) {
      if (packets.remaining > 0) {
        const payloadEnd = (chunk.end = Math.min(end, chunk.start + packets.remaining));
        packets.remaining -= payloadEnd - chunk.start;
        this.tls.data(chunk);
        chunk.start = payloadEnd;
        chunk.end = end;
      } else if (packets.carried === 0 && !isWrapper(chunk)) this.handOver();
      else if (packets.peek(chunk, Header.Length)) {
        const length = uint16At(packets.bytes, packets.start + Header.PacketLength);
        packets.open(Header.Length);
        packets.skip(chunk);
        packets.remaining = Math.max(0, length - Header.Length);
      }
    }
  }

  gap(fromClient: boolean, length: number, time: Micros): void {
    this.handOver().gap(fromClient, length, time);
  }

  ended(time: Micros): void {
    this.tls.ended?.(time);
  }

  private handOver(): StreamParser {
    if (this.isLoginOnly) this.ended(this.connection.context.clock.now);
    const successor = this.isLoginOnly ? this.plain : this.tls;
    this.connection.switchTo(successor);
    return successor;
  }
}

/** Older servers send their part as replies. */
function isWrapper({ bytes, start, fromClient }: Chunk): boolean {
  return bytes[start] === PacketType.PreLogin || (!fromClient && bytes[start] === PacketType.Reply);
}
