// RFC 2865, 2866, 5176 and 5997.
import { type Micros, Time } from '../util/time';
import { Classification, type Protocol } from './framework/protocol';
import { Requested } from '../records/timing';
import { type Exchanges, type Message, messageDatagrams } from './messages';

const enum Header {
  Id = 1,
  PacketLength = 2,
  Authenticator = 4,
  Length = 20,
}

const LONGEST_PACKET = 4096;
const ACCESS_REJECT = 3;
/** Servers hold a reject back for about a second, to slow down guessing. That is nobody's fault. */
const LONGEST_REJECT_DELAY: Micros = 2 * Time.Second;

const REQUESTS = new Map([
  [1, 'access'],
  [4, 'accounting'],
  [12, 'status'],
  [40, 'disconnect'],
  [43, 'coa'],
]);

const RESPONSES = new Map([
  [2, 'accept'],
  [ACCESS_REJECT, 'reject'],
  [5, 'accept'],
  [11, 'challenge'],
  [41, 'accept'],
  [42, 'reject'],
  [44, 'accept'],
  [45, 'reject'],
]);

/** Whether attributes fill the packet exactly, as far as it was captured. */
function hasWholeAttributes(message: Message, length: number): boolean {
  let at: number = Header.Length;
  while (at < length && at + 1 < message.headLength) {
    const size = message.uint8(at + 1);
    if (size < 2) return false;
    at += size;
  }
  return at === length || (at < length && message.headLength < length);
}

function recognise(message: Message, hinted: boolean): Classification {
  const isRequest = REQUESTS.has(message.uint8(0));
  if (!isRequest && !RESPONSES.has(message.uint8(0))) return Classification.No;
  const length = message.uint16(Header.PacketLength);
  // A packet may be padded, cut or without attributes, but then only the port can vouch for it.
  const fits = hinted ? length <= message.length : length === message.headLength && length > Header.Length;
  if (!fits || length > LONGEST_PACKET || !hasWholeAttributes(message, length)) return Classification.No;
  return isRequest ? Classification.FromClient : Classification.FromServer;
}

function read(message: Message, exchanges: Exchanges): void {
  const code = message.uint8(0);
  const id = message.uint8(Header.Id);
  if (message.fromClient) {
    // A busy client soon comes round to the same id, but never to the same authenticator.
    exchanges.request(id, REQUESTS.get(code)!, message.hash(Header.Authenticator, Header.Length));
    return;
  }
  const answered = exchanges.response(id, RESPONSES.get(code)!);
  if (answered && code === ACCESS_REJECT && answered.responseTime < LONGEST_REJECT_DELAY)
    answered.requested = Requested.LongPoll;
}

export const radius: Protocol = {
  name: 'radius',
  udp: [1812, 1813],
  datagrams: messageDatagrams(recognise, read),
};
