import type { Chunk } from '../flows/listener';
import { readDecimal, skipBlanks } from './framework/ascii';
import type { Protocol } from './framework/protocol';
import { CodedReplies, recogniseCoded, type Signature } from './parsing/coded-replies';
import { Words } from './parsing/words';

const SIGNATURE: Signature = {
  own: 'SMTP',
  foreign: 'FTP',
  openers: new Words('EHLO HELO'),
  commands: new Words('EHLO HELO STARTTLS AUTH MAIL RCPT DATA BDAT RSET NOOP QUIT'),
};

const enum Code {
  Ready = 220,
  Challenge = 334,
  StartMail = 354,
}

const enum Mail {
  None,
  Invited,
  Arriving,
  /** The last bytes so far were lost, and may have held its end. */
  Interrupted,
}

const DOT = 0x2e;

/** The text that follows DATA is a request of its own, since the server takes its time over that. */
class SmtpParser extends CodedReplies {
  protected readonly commands = SIGNATURE.commands;
  private mail: Mail = Mail.None;
  private challenged = false;
  /** Bytes still to come of a BDAT chunk (RFC 3030). */
  private chunkLeft = 0;

  protected override readRequest(chunk: Chunk): void {
    if (this.chunkLeft > 0) {
      const length = Math.min(this.chunkLeft, chunk.end - chunk.start);
      this.chunkLeft -= length;
      chunk.start += length;
      this.request?.addRequest(chunk);
    } else if (this.mail !== Mail.None) this.readMail(chunk);
    else super.readRequest(chunk);
  }

  protected override readResponse(chunk: Chunk): void {
    if (this.mail === Mail.Interrupted) {
      this.request?.abandon();
      this.mail = Mail.None;
      this.command.partialLength = 0;
    }
    super.readResponse(chunk);
  }

  protected override takeCommand(): void {
    const { bytes, start, end } = this.command;
    if (this.challenged) this.beginRequest(this.commandArrival, 'AUTH');
    else super.takeCommand();
    this.challenged = false;
    if (this.request?.operation === 'BDAT')
      this.chunkLeft = Math.max(0, readDecimal(bytes, skipBlanks(bytes, start + 'BDAT'.length, end), end));
  }

  protected replied(operation: string, code: number): void {
    this.mail = code === Code.StartMail ? Mail.Invited : Mail.None;
    this.challenged = code === Code.Challenge;
    if (operation === 'STARTTLS' && code === Code.Ready) this.startTls();
  }

  protected absorbs(fromClient: boolean, length: number): boolean {
    if (!fromClient) return false;
    if (this.mail >= Mail.Arriving) this.mail = Mail.Interrupted;
    else if (length < this.chunkLeft) this.chunkLeft -= length;
    else return false;
    return true;
  }

  protected override forget(fromClient: boolean): boolean {
    const midMessage = this.chunkLeft > 0;
    if (fromClient) {
      this.chunkLeft = 0;
      this.mail = Mail.None;
    } else if (this.request?.operation === 'DATA') this.mail = Mail.Invited; // As it nearly always is.
    return super.forget(fromClient) || midMessage;
  }

  private readMail(chunk: Chunk): void {
    const { command: line } = this;
    if (this.mail === Mail.Invited) this.beginRequest(chunk, 'message');
    this.mail = Mail.Arriving;
    this.request?.addRequest(chunk);
    while (chunk.start < chunk.end && line.read(chunk)) {
      if (line.end - line.start !== 1 || line.bytes[line.start] !== DOT) continue;
      this.mail = Mail.None;
      return;
    }
  }
}

export const smtp: Protocol = {
  name: 'smtp',
  tcp: [25, 587],
  tlsPorts: [465],
  sharesPortWithTls: true,
  stream: {
    recognise: (chunk, hinted) => recogniseCoded(chunk, hinted, SIGNATURE),
    open: (connection) => new SmtpParser(connection),
  },
};
