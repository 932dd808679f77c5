// The frames and methods of AMQP 0-9-1. A method is written as its class and its number, two bytes each.
import type { Message } from '../messages';

export const enum FrameType {
  Method = 1,
  ContentHeader,
  ContentBody,
  Heartbeat = 8,
}

export const enum Frame {
  Channel = 1,
  Size = 3,
  Payload = 7,
  Arguments = 11,
  /** The header, and the byte that ends a frame. */
  Overhead = 8,
  End = 0xce,
}

export const enum Method {
  /** Stands for the protocol header. */
  Opening = 0,
  ConnectionClose = 0x0a_0032,
  ConnectionCloseOk = 0x0a_0033,
  ChannelOpen = 0x14_000a,
  ChannelClose = 0x14_0028,
  ChannelCloseOk = 0x14_0029,
  Cancel = 0x3c_001e,
  Publish = 0x3c_0028,
  Deliver = 0x3c_003c,
  Get = 0x3c_0046,
  GetOk = 0x3c_0047,
  GetEmpty = 0x3c_0048,
  Ack = 0x3c_0050,
  Nack = 0x3c_0078,
  ConfirmSelect = 0x55_000a,
}

export const CLASSES: readonly number[] = [10, 20, 30, 40, 50, 60, 85, 90];

interface Request {
  readonly operation: string;
  /** The methods that answer it, if not the next by number. */
  readonly replies?: readonly number[];
  /** Where its no-wait bit is: after so many bytes and then so many short strings. */
  readonly noWait?: readonly [bytes: number, strings: number, bit: number];
}

const [START, SECURE, TUNE] = [0x0a_000a, 0x0a_0014, 0x0a_001e];

/** What a client asks and the broker answers. Closing is left out, as many clients do not wait for the answer. */
export const REQUESTS: ReadonlyMap<number, Request> = new Map<number, Request>([
  [Method.Opening, { operation: 'connect', replies: [START] }],
  [START + 1, { operation: 'login', replies: [SECURE, TUNE] }],
  [SECURE + 1, { operation: 'login', replies: [SECURE, TUNE] }],
  [0x0a_0028, { operation: 'open' }],
  [Method.ChannelOpen, { operation: 'open' }],
  // Exchanges.
  [0x28_000a, { operation: 'declare', noWait: [2, 2, 0x10] }],
  [0x28_0014, { operation: 'delete', noWait: [2, 1, 0x02] }],
  [0x28_001e, { operation: 'bind', noWait: [2, 3, 0x01] }],
  [0x28_0028, { operation: 'other', noWait: [2, 3, 0x01], replies: [0x28_0033] }], // Unbind.
  // Queues.
  [0x32_000a, { operation: 'declare', noWait: [2, 1, 0x10] }],
  [0x32_0014, { operation: 'bind', noWait: [2, 3, 0x01] }],
  [0x32_001e, { operation: 'other', noWait: [2, 1, 0x01] }], // Purge.
  [0x32_0028, { operation: 'delete', noWait: [2, 1, 0x04] }],
  [0x32_0032, { operation: 'other' }], // Unbind.
  // Messages.
  [0x3c_000a, { operation: 'other' }], // Qos.
  [0x3c_0014, { operation: 'consume', noWait: [2, 2, 0x08] }],
  [Method.Cancel, { operation: 'other', noWait: [0, 1, 0x01] }],
  [Method.Get, { operation: 'get', replies: [Method.GetOk, Method.GetEmpty] }],
  [0x3c_006e, { operation: 'other' }], // Recover.
  [Method.ConfirmSelect, { operation: 'other', noWait: [0, 0, 0x01] }],
  // Transactions.
  [0x5a_000a, { operation: 'other' }], // Select.
  [0x5a_0014, { operation: 'commit' }],
  [0x5a_001e, { operation: 'other' }], // Rollback.
]);

export function answers(reply: number, request: number): boolean {
  return REQUESTS.get(request)?.replies?.includes(reply) ?? reply === request + 1;
}

export function wantsReply(message: Message, { noWait }: Request): boolean {
  if (!noWait) return true;
  const [bytes, strings, bit] = noWait;
  let at = Frame.Arguments + bytes;
  for (let left = strings; left > 0; left--) at += 1 + message.uint8(at);
  return (message.uint8(at) & bit) === 0;
}
