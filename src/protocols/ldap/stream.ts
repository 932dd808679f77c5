import type { Connection } from '../framework/connection';
import { Classification } from '../framework/protocol';
import type { Transaction } from '../framework/transaction';
import { HiddenIds } from '../inference/hidden-ids';
import { MALFORMED, type Message, type StreamExchanges, type StreamFormat } from '../messages';
import { endOf } from '../messages/ber';
import { TlsParser } from '../tls/parser';
import { isStartTls, isUnbind, leave, readOperation, senderOf } from './operations';
import { bufferLength, isBuffer, senderOfBuffer, signedPart, wantsNoAnswer } from './sasl';

/** One side's place in its signed buffers. Each is read as a header, its messages, and a trailer. */
class Place {
  /** Bytes of messages that are left in this buffer. */
  left = 0;
  trailer = 0;
  /** Bytes of the last message that lie in later buffers. They are passed over with the header. */
  spilled = 0;
}

export class LdapStream implements StreamFormat {
  /** A search's controls come last, after its filter and attributes. */
  readonly longestHead = 2048;
  /** The server's and the client's. */
  private readonly places = [new Place(), new Place()];
  private readonly sealed = new HiddenIds();
  private startTls: Transaction | undefined = undefined;
  /** A bind has been answered, so buffers of any mechanism may follow. */
  private isBound = false;

  constructor(private readonly connection: Connection) {}

  lengthOf(message: Message): number {
    const { left, trailer, spilled } = this.places[Number(message.fromClient)];
    if (left === 0 && trailer > 0) return trailer;
    if (left === 0 && isBuffer(message)) {
      if (!this.isBound && senderOfBuffer(message) === Classification.No) return MALFORMED;
      const signed = signedPart(message);
      return signed ? Math.min(signed.start + spilled, signed.end) : bufferLength(message);
    }
    return senderOf(message, 0) === Classification.No
      ? MALFORMED
      : Math.min(endOf(message, 0), left || Infinity);
  }

  read(message: Message, exchanges: StreamExchanges): void {
    const place = this.places[Number(message.fromClient)];
    if (place.left > 0) {
      place.left -= message.length;
      place.spilled = endOf(message, 0) - message.length;
      this.readMessage(message, exchanges);
    } else if (place.trailer > 0) place.trailer = 0;
    else if (isBuffer(message)) this.readBuffer(message, exchanges, place);
    else this.readMessage(message, exchanges);
  }

  forget(fromClient: boolean): void {
    this.places[Number(fromClient)] = new Place();
    this.sealed.giveUpHeld();
  }

  private readBuffer(message: Message, exchanges: StreamExchanges, place: Place): void {
    const signed = signedPart(message);
    if (signed) {
      if (message.fromClient && place.spilled > 0) exchanges.moreOfRequest();
      place.spilled -= message.length - signed.start;
      place.left = signed.end - message.length;
      place.trailer = bufferLength(message) - signed.end;
    } else if (!message.fromClient) this.sealed.response(exchanges);
    // Any of them may be a search that waits for a change.
    else if (!wantsNoAnswer(message)) this.sealed.request(exchanges, 'encrypted', true);
  }

  private readMessage(message: Message, exchanges: StreamExchanges): void {
    if (isUnbind(message, 0)) return exchanges.byId.forEach(leave);
    const transaction = readOperation(message, 0, exchanges);
    if (!transaction) return;
    if (message.fromClient) {
      if (isStartTls(message, 0)) this.startTls = transaction;
    } else if (transaction.operation === 'bind') this.isBound = true;
    else if (transaction === this.startTls && transaction.status === 'ok')
      exchanges.switchAfterMessage(() => new TlsParser(this.connection));
  }
}
