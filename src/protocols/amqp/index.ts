import { Classification, type Protocol } from '../framework/protocol';
import { MALFORMED, type Message, messageStream } from '../messages';
import { AmqpFormat, lengthOf } from './format';
import { answers, Frame, FrameType, Method, REQUESTS } from './methods';

/** The end of a longer frame is not waited for. */
const SHORT_FRAME = 200;

function senderOf(method: number): Classification {
  // A broker cancels the consumers of a queue that is deleted.
  if (method === Method.Cancel || method === Method.Cancel + 1) return Classification.FromEither;
  if (method === Method.Publish || REQUESTS.has(method)) return Classification.FromClient;
  const isReply = [...REQUESTS.keys()].some((request) => answers(method, request));
  return isReply || method === Method.Deliver ? Classification.FromServer : Classification.FromEither;
}

function recognise(message: Message, hinted: boolean): Classification {
  if (message.has(0, 'AMQP')) return message.uint8(4) <= 3 ? Classification.FromClient : Classification.No;
  const type = message.uint8(0);
  if (type !== FrameType.Method && !(hinted && type === FrameType.Heartbeat)) return Classification.No;
  const length = lengthOf(message);
  if (length === MALFORMED || (length <= SHORT_FRAME && message.uint8(length - 1) !== Frame.End))
    return Classification.No;
  const sender =
    type === FrameType.Method ? senderOf(message.uint32(Frame.Payload)) : Classification.FromEither;
  // Without the port, wait for a method that shows who the broker is.
  return sender === Classification.FromEither && !hinted ? Classification.No : sender;
}

/** AMQP 0-9-1, as RabbitMQ speaks it. */
export const amqp: Protocol = {
  name: 'amqp',
  tcp: [5672],
  tlsPorts: [5671],
  isUnpaired: true,
  stream: messageStream(recognise, (connection) => new AmqpFormat(connection)),
};
