import { type Connection, IGNORE, TUNNEL } from './framework/connection';
import { Classification, type Protocol } from './framework/protocol';
import {
  IN_ORDER,
  MALFORMED,
  type Message,
  messageStream,
  type StreamExchanges,
  type StreamFormat,
} from './messages';

const enum Step {
  /** Version 5 opens with a choice of methods (RFC 1928). */
  Greeting,
  Login,
  Connect,
}

const enum Code {
  Connect = 1,
  Password = 2,
  NoMethod = 0xff,
  Version4Granted = 0x5a,
}

const enum AddressType {
  V4 = 1,
  Name = 3,
}

const MOST_METHODS = 4;
const HIGHEST_USUAL_METHOD = 3;

function isGreeting(message: Message): boolean {
  const count = message.uint8(1);
  if (count < 1 || count > MOST_METHODS) return false;
  for (let i = 0; i < count; i++) if (message.uint8(2 + i) > HIGHEST_USUAL_METHOD) return false;
  return true;
}

function recognise(message: Message, hinted: boolean): Classification {
  const version = message.uint8(0);
  // Version 4 is too plain to be known by anything but an empty user name and a web port.
  const isSocks =
    version === 5
      ? isGreeting(message)
      : version === 4 &&
        message.uint8(1) === Code.Connect &&
        (hinted || ([80, 443].includes(message.uint16(2)) && message.uint8(8) === 0));
  return isSocks && message.fromClient ? Classification.FromClient : Classification.No;
}

/** A version 4a request has the address 0.0.0.x, and then a host name after the user's. */
function version4RequestLength(message: Message): number {
  const userEnd = message.indexOf(0, 8) + 1;
  return message.uint32(4) < 256 ? message.indexOf(0, userEnd) + 1 : userEnd;
}

/** A version 5 request and its reply are laid out alike. */
function connectLength(message: Message): number {
  const type = message.uint8(3);
  return 6 + (type === AddressType.Name ? 1 + message.uint8(4) : type === AddressType.V4 ? 4 : 16);
}

/** The handshake with a SOCKS proxy. What it then carries is recognised afresh. */
class SocksHandshake implements StreamFormat {
  readonly longestHead = 520;
  private step: Step = Step.Greeting;
  private version = 0;

  constructor(private readonly connection: Connection) {}

  lengthOf(message: Message): number {
    const { fromClient } = message;
    if ((this.version || message.uint8(0)) === 4) return fromClient ? version4RequestLength(message) : 8;
    if (this.step !== Step.Login && message.uint8(0) !== 5) return MALFORMED;
    if (this.step === Step.Connect) return connectLength(message);
    if (!fromClient) return 2;
    const firstEnd = 2 + message.uint8(1);
    return this.step === Step.Login ? firstEnd + 1 + message.uint8(firstEnd) : firstEnd;
  }

  read(message: Message, exchanges: StreamExchanges): void {
    this.version ||= message.uint8(0);
    if (this.version === 4) this.step = Step.Connect;
    if (message.fromClient) exchanges.request(IN_ORDER, this.step === Step.Connect ? 'connect' : 'login');
    else this.reply(message.uint8(1), exchanges);
  }

  /** Nothing marks its messages, so the best hope is that the handshake is over. */
  forget(): void {
    this.connection.abandonAll();
    this.connection.switchTo(TUNNEL);
  }

  private reply(code: number, exchanges: StreamExchanges): void {
    const { step } = this;
    const isGranted =
      step === Step.Greeting ? code !== Code.NoMethod : code === 0 || code === Code.Version4Granted;
    // A wrong password is no fault of the server's.
    exchanges.response(IN_ORDER, isGranted ? 'ok' : 'error', !isGranted && step === Step.Connect);
    this.step = step === Step.Greeting && code === Code.Password ? Step.Login : Step.Connect;
    const isUnknownMethod = step === Step.Greeting && code !== 0 && code !== Code.Password;
    if (!isGranted || isUnknownMethod) exchanges.switchAfterMessage(() => IGNORE);
    else if (step === Step.Connect) exchanges.switchAfterMessage(() => TUNNEL);
  }
}

export const socks: Protocol = {
  name: 'socks',
  tcp: [1080],
  stream: {
    ...messageStream(recognise, (connection) => new SocksHandshake(connection)),
    isKnownOnlyByOpening: true,
  },
};
