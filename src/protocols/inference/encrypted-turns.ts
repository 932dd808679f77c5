import type { Arrival } from '../../flows/listener';
import type { Micros } from '../../util/time';
import type { Connection } from '../framework/connection';
import type { Transaction } from '../framework/transaction';
import { HeldArrival } from '../parsing/held-arrival';
import type { Handshake } from '../tls/handshake';
import { Multiplexed } from './multiplexed';
import { Records } from './thresholds';
import { Turns } from './turns';

/** What a record is to the turns. */
export const enum Role {
  None,
  Request,
  /** A request only if it is answered. */
  DoubtfulRequest,
  Response,
  /** The response only if no better one comes. */
  DoubtfulResponse,
}

/** Sizes of plain text that RFC 8446 and RFC 9113 fix. */
const enum Size {
  Alert = 2,
  KeyUpdate = 5,
  CipherBlock = 16,
  /** An OpenSSL ticket that only names a cached session. */
  StatefulTicket = 57,
  SettingsAck = 9,
  WindowUpdate = 13,
  Ping = 17,
  Preface = 24,
}

const WEB_PORTS: readonly number[] = [443, 8443];
/** Bit N is set if one or two HTTP/2 control frames can be N bytes long. */
const CONTROL_SIZES = (1 << 9) | (1 << 13) | (1 << 17) | (1 << 22) | (1 << 26) | (1 << 30);

function isControl(size: number): boolean {
  return size <= 30 && ((CONTROL_SIZES >> size) & 1) === 1;
}

/** A SETTINGS frame is 9 bytes and 6 for each setting. A WINDOW_UPDATE may follow it. */
function isSettings(size: number): boolean {
  return size >= 9 && size <= Records.LargestSettings && (size % 6 === 3 || size % 6 === 4);
}

/**
 * Tells requests and responses from the housekeeping that is encrypted with them: alerts, key updates,
 * session tickets and HTTP/2 control frames. All that there is to go by is a record's size and time.
 */
export class EncryptedTurns {
  turns: Turns | Multiplexed;
  private doubtful: HeldArrival | undefined = undefined;
  private clientRecords = 0;
  private lastClientSize = 0;
  private firstClientSize = 0;
  /** What the server has said since the last request. */
  private responseSize = 0;
  private bareHttp2Preface = false;
  /** False once the client has opened with five bytes, which then are this protocol's own. */
  private updatesKeys = true;
  private expectsSettings = true;
  private expectsTickets = true;
  private tickets = 0;
  private ticketSize = 0;

  constructor(
    private readonly connection: Connection,
    private readonly handshake: Handshake,
  ) {
    this.turns = new Turns(connection);
  }

  /** For a connection that has been decrypted until now, and so is past its opening. */
  takeOver(isHttp2: boolean): void {
    this.expectsSettings = this.expectsTickets = false;
    this.clientRecords = 2;
    this.handshake.http2 = isHttp2;
    if (isHttp2) this.multiplex();
  }

  clientRecord(size: number, time: Micros): Role {
    const role = this.clientRole(size);
    const { doubtful } = this;
    if (role === Role.Request) this.announceRequest(size, time);
    if (role !== Role.None) this.responseSize = 0;
    this.lastClientSize = role === Role.None || this.expectsSettings ? 0 : size;
    if (!doubtful?.held || role === Role.None || (role === Role.DoubtfulRequest && size === Size.Ping))
      return role;
    // A record that left the client before the doubtful one got there goes on with the same request.
    const crossed = time - doubtful.time < this.connection.session.clientRoundTrip / 2;
    if (crossed && this.expectsTickets) doubtful.held = false;
    else this.acceptDoubtful();
    return role;
  }

  serverRecord(size: number, time: Micros): Role {
    const { handshake } = this;
    if (handshake.modern && size === Size.Alert) return Role.None;
    if (handshake.http2) {
      if (this.expectsSettings && this.opensHttp2(size)) {
        this.expectsSettings = false;
        this.multiplex();
        return Role.None;
      }
      if (size === Size.SettingsAck && this.responseSize === 0) return Role.None;
      // No control frame answers a window update, so what follows one shows that it was a request.
      const answers = this.lastClientSize === Size.WindowUpdate && size !== Size.Ping;
      if (size !== Size.SettingsAck && isControl(size) && !answers) return Role.DoubtfulResponse;
    }
    if (this.expectsTickets) {
      const role = this.ticketRole(size, time);
      if (role !== Role.Response) return role;
    }
    if (this.isKeyUpdate(size) && (this.turns.awaitsResponse || !handshake.http2))
      return Role.DoubtfulResponse;
    this.expectsSettings = false;
    this.lastClientSize = 0;
    this.responseSize += size;
    if (this.turns instanceof Multiplexed) this.turns.record(false, size, time);
    return Role.Response;
  }

  /** For bytes whose record header was not captured. */
  unknownRole(fromClient: boolean, time: Micros): Role {
    if (!this.handshake.hasFinished(fromClient)) return Role.None;
    if (!fromClient) return this.mayBeTicket(time) ? Role.DoubtfulResponse : Role.Response;
    this.acceptDoubtful();
    return Role.Request;
  }

  add(role: Role, arrival: Arrival): void {
    if (role === Role.Response) {
      if (this.doubtful) this.doubtful.held = false;
      this.turns.response(arrival);
    } else if (role === Role.Request) this.turns.request(arrival);
    else if (role === Role.DoubtfulRequest) this.turns.doubtfulRequest(arrival);
    else if (role === Role.DoubtfulResponse && this.turns.awaitsResponse)
      (this.doubtful ??= new HeldArrival()).add(arrival);
  }

  /** No better response will come, so a doubtful one counts. */
  acceptDoubtful(): void {
    if (!this.doubtful?.held) return;
    this.expectsTickets = false;
    this.add(Role.Response, this.doubtful);
  }

  overdue(request: Transaction): void {
    this.acceptDoubtful();
    if (!request.responded) this.turns.overdue(request);
  }

  /** Forgets a doubtful response, since the real one may have been lost. */
  gap(fromClient: boolean): void {
    if (fromClient) this.acceptDoubtful();
    else if (this.doubtful) this.doubtful.held = false;
    this.turns.gap(fromClient);
  }

  /** In TLS 1.3 the server's choice of HTTP/2 is encrypted, so it shows only by its SETTINGS. */
  private multiplex(): void {
    if (this.turns instanceof Turns) this.turns = new Multiplexed(this.connection, this.turns.handOver());
  }

  private announceRequest(size: number, time: Micros): void {
    const { turns } = this;
    if (turns instanceof Multiplexed) return turns.record(true, size, time);
    this.firstClientSize ||= size;
    const isTooShortForHttp =
      size < Records.SmallestHttpRequest && this.firstClientSize >= Records.SmallestHttpRequest;
    const isWeb = !this.handshake.http2 && WEB_PORTS.includes(this.connection.session.serverPort);
    if (isTooShortForHttp && isWeb && !turns.awaitsResponse) turns.turnTaking.outOfTurn();
  }

  private clientRole(size: number): Role {
    const { handshake } = this;
    if (handshake.modern && size === Size.Alert) return Role.None;
    const position = this.clientRecords++;
    if (position === 0 && size === Size.KeyUpdate) this.updatesKeys = false;
    if (this.isKeyUpdate(size)) return Role.DoubtfulRequest;
    if (!handshake.http2) return Role.Request;
    if (position === 0) {
      this.bareHttp2Preface = size === Size.Preface;
      if (this.bareHttp2Preface || isSettings(size - Size.Preface)) return Role.DoubtfulRequest;
    }
    if (position === 1 && this.bareHttp2Preface && isSettings(size)) return Role.DoubtfulRequest;
    if (!isControl(size)) return Role.Request;
    // Headers that are all in the compression table can be as short as a control frame.
    const isSure = size === Size.SettingsAck || this.responseSize >= Records.WorthWindowUpdate;
    return isSure ? Role.None : Role.DoubtfulRequest;
  }

  private isKeyUpdate(size: number): boolean {
    return size === Size.KeyUpdate && this.handshake.modern && this.updatesKeys;
  }

  private opensHttp2(size: number): boolean {
    if (size === Size.StatefulTicket && this.expectsTickets && this.handshake.modern) return false;
    return isSettings(size) || isSettings(size - Size.SettingsAck);
  }

  private mayBeTicket(time: Micros): boolean {
    const { modern, witnessed, ticketsDue } = this.handshake;
    return this.expectsTickets && modern && witnessed && time <= ticketsDue;
  }

  /** Tickets are the first thing that a TLS 1.3 server says, promptly, and all of about one size. */
  private ticketRole(size: number, time: Micros): Role {
    const { handshake, doubtful } = this;
    const prompt = this.mayBeTicket(time);
    const difference = Math.abs(size - this.ticketSize);
    if (this.tickets === 0) {
      // OpenSSL's are one more than a multiple of eight, which gives them away also when they are late.
      const isOpenSsl = size % 8 === 1 && handshake.modern && handshake.witnessed;
      if ((prompt || isOpenSsl) && size >= Records.SmallestTicket && size <= Records.LargestTicket) {
        this.tickets = 1;
        this.ticketSize = size;
        return prompt && isOpenSsl && handshake.resumed ? Role.None : Role.DoubtfulResponse;
      }
    } else if (this.tickets < Records.MostTickets && difference <= size / 4 && (prompt || doubtful?.held)) {
      // What a ticket holds is padded, so its twin may be one block longer or shorter.
      const isTwin = difference === 0 || difference === Size.CipherBlock;
      if (isTwin || (prompt && doubtful?.held)) {
        if (doubtful) doubtful.held = false;
        return ++this.tickets % 2 === 0 && isTwin ? Role.None : Role.DoubtfulResponse;
      }
    }
    // One that was late, and has no twin, was the start of the response.
    if (doubtful?.held && this.tickets > 0 && doubtful.firstTime > handshake.ticketsDue && !handshake.resumed)
      this.acceptDoubtful();
    this.expectsTickets = false;
    return Role.Response;
  }
}
