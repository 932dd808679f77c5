import type { Micros } from '../../util/time';
import type { Connection } from '../framework/connection';
import { Records } from '../inference/thresholds';
import { hello, HelloType } from './hello';
import { Content, Record } from './record';

const enum HandshakeState {
  /** Nothing has been seen. */
  Start,
  AwaitsClientHello,
  AwaitsServerHello,
  /** Both hellos have passed. */
  Flights,
  Done,
}

/** Plaintext sizes of handshake messages. */
const enum Size {
  EndOfEarlyData = 4,
  EmptyCertificate = 8,
  LegacyFinished = 16,
  FinishedSha256 = 36,
  FinishedSha384 = 52,
  SmallestCertificate = 128,
}

function isFinished(size: number): boolean {
  return size === Size.FinishedSha256 || size === Size.FinishedSha384;
}

/** A CertificateVerify is eight bytes and a signature: RSA, or else EdDSA or ECDSA. */
function isCertificateVerify(size: number): boolean {
  const signature = size - 8;
  if (signature >= 256) return signature % 128 === 0 && signature <= 512;
  return [64, 71, 103, 114, 138].some((usual) => Math.abs(signature - usual) <= 1);
}

/** Follows a handshake from outside, times it, and tells its records from those that come after. */
export class Handshake {
  /** TLS 1.3, which a connection that is joined midway is taken for. */
  modern = true;
  resumed = false;
  /** HTTP/2 was offered, and has not been seen turned down. */
  http2 = false;
  /** What encryption adds to each record. */
  overhead: number = Record.ModernOverhead;
  /** Tickets that the client's Finished brings on are here by this time. */
  ticketsDue: Micros = Infinity;
  // What decryption needs of the hellos. A random is empty until its hello has been seen.
  clientRandom = '';
  serverRandom = '';
  cipherSuite = 0;
  offeredEarlyData = false;
  private state: HandshakeState = HandshakeState.Start;
  private started: Micros = NaN;
  private helloDelay: Micros = 0.5;
  // Two bits, one for each side.
  private changedCipher = 0;
  private finished = 0;
  private clientRecords = 0;
  private expectsSignature = false;
  private serverRecords = 0;
  private lastClientRecord: Micros = 0.5;

  constructor(private readonly connection: Connection) {}

  /** Whether the connection was seen to open with a hello. */
  get witnessed(): boolean {
    return !Number.isNaN(this.started);
  }

  awaitsHello(fromClient: boolean): boolean {
    if (this.state === HandshakeState.Start) return true;
    return this.state === (fromClient ? HandshakeState.AwaitsClientHello : HandshakeState.AwaitsServerHello);
  }

  hasFinished(fromClient: boolean): boolean {
    return this.state === HandshakeState.Done || (this.finished & (fromClient ? 1 : 2)) !== 0;
  }

  hello(bytes: Buffer, start: number, end: number, time: Micros): void {
    const type = start < end ? bytes[start] : 0;
    if (type !== HelloType.Client && type !== HelloType.Server) return;
    const { serverName, http2, earlyData, resumes, modern, isRetryRequest } = hello.read(bytes, start, end);
    if (type === HelloType.Client) {
      if (this.state === HandshakeState.Start) this.started = time;
      // Of TLS inside TLS, the name is part of the plain text.
      if (serverName && !this.connection.session.isDecrypted) this.connection.setTlsName(serverName);
      this.http2 = http2;
      this.offeredEarlyData = earlyData;
      this.clientRandom = hello.random;
      this.state = HandshakeState.AwaitsServerHello;
    } else if (isRetryRequest) {
      this.state = HandshakeState.AwaitsClientHello;
    } else {
      this.state = HandshakeState.Flights;
      this.changedCipher = 0;
      this.serverRandom = hello.random;
      this.cipherSuite = hello.cipherSuite;
      this.helloDelay = this.witnessed ? time - this.started : 0;
      this.modern = modern ?? true;
      this.resumed = resumes;
      if (modern === false) this.http2 = http2;
    }
  }

  /** Takes any record but a hello, and says whether it is encrypted and comes after its sender's Finished. */
  isPayload(fromClient: boolean, type: Content, length: number, time: Micros): boolean {
    if (this.state === HandshakeState.Done) return type === Content.ApplicationData;
    const side = fromClient ? 1 : 2;
    if (type === Content.ChangeCipherSpec) this.changedCipher |= side;
    else if (type === Content.Handshake) this.legacyMessage(side, length, time);
    if (type !== Content.ApplicationData) return false;
    if (this.state === HandshakeState.Start) this.state = HandshakeState.Done;
    // Before the ServerHello this is early data, and before the server's Finished a False Start.
    if (this.state !== HandshakeState.Flights || !this.modern) {
      if (!this.modern) this.finished |= side;
      return true;
    }
    const size = length - this.overhead;
    return fromClient ? this.followsClientFlight(size, time) : this.followsServerFlight(size);
  }

  /** Bytes were lost, and with them perhaps the end of the handshake. */
  lost(fromClient: boolean, time: Micros): void {
    if (this.state === HandshakeState.AwaitsServerHello && !fromClient) this.state = HandshakeState.Flights;
    else if (this.state === HandshakeState.Flights && fromClient && this.modern) this.end(time, false);
  }

  /** The records make no sense, so plain turns are the best that is left. */
  giveUp(time: Micros): void {
    if (this.state !== HandshakeState.Done) this.end(time, false);
  }

  /** Before TLS 1.3, the message after a ChangeCipherSpec is the Finished. */
  private legacyMessage(side: number, length: number, time: Micros): void {
    if (this.state !== HandshakeState.Flights && this.state !== HandshakeState.Start) return;
    this.modern = false;
    if (!(this.changedCipher & side)) return;
    this.overhead = length - Size.LegacyFinished;
    if ((this.finished |= side) === 3) this.end(time, true);
  }

  /** The flight is a Finished, perhaps after a certificate and its signature, in up to three records. */
  private followsClientFlight(size: number, time: Micros): boolean {
    if (isFinished(size) || (this.clientRecords === 0 && isFinished(size - Size.EmptyCertificate))) {
      this.end(time, true);
    } else if (this.offeredEarlyData && this.resumed) {
      return size !== Size.EndOfEarlyData;
    } else if (this.clientRecords === 0 || (this.expectsSignature && isCertificateVerify(size))) {
      this.expectsSignature = this.clientRecords === 0 && size >= Size.SmallestCertificate;
      this.clientRecords++;
      this.lastClientRecord = time;
    } else {
      this.end(this.lastClientRecord, true);
      return true;
    }
    return false;
  }

  private followsServerFlight(size: number): boolean {
    if (this.clientRecords > 0) {
      this.end(this.lastClientRecord, true);
      return true;
    }
    if (isFinished(size)) {
      if (this.resumed || this.serverRecords >= 3) this.finished |= 2;
    } else if (this.finished & 2) return true;
    // Without a certificate, a record this large holds the Finished too.
    else if (this.resumed && size > Size.FinishedSha256) this.finished |= 2;
    this.serverRecords++;
    return false;
  }

  private end(time: Micros, seen: boolean): void {
    const { context, session } = this.connection;
    this.state = HandshakeState.Done;
    this.ticketsDue = time + Records.TicketDelays * this.helloDelay + Records.TicketSlack;
    if (!seen || !this.witnessed) return;
    const duration = Math.max(0, time - this.started);
    context.events.event('handshake', { session, hostName: session.hostName, duration });
  }
}
