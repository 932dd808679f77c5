import { Classification, type Protocol, type StreamProtocol } from '../framework/protocol';
import { MALFORMED, type Message, messageStream } from '../messages';
import { TdsFormat } from './format';
import { Header, isMarsHeader, Mars, packetLength, PacketType } from './packet';

/** The length and type of the header that names a request's transaction. */
const TRANSACTION_HEADER = '\x12\0\0\0\x02\0';
const SHORTEST_QUERY = 6;

function isUtf16Text(message: Message, from: number): boolean {
  for (let at = from; at < from + 2 * SHORTEST_QUERY; at += 2)
    if (message.uint16LE(at) < 0x09 || message.uint16LE(at) > 0x7e) return false;
  return true;
}

/** Whether a packet's payload starts as that type of request must. */
function startsRequest(message: Message, type: number, payload: number): boolean {
  // The first option is the version, of six bytes.
  if (type === PacketType.PreLogin) return message.has(payload, '\0\0') && message.has(payload + 3, '\0\x06');
  if (type === PacketType.Login)
    return message.has(payload + 2, '\0\0') && message.uint8(payload + 7) >> 3 === 0x70 >> 3;
  if (type !== PacketType.Batch && type !== PacketType.Rpc && type !== PacketType.Transaction) return false;
  if (message.has(payload + 4, TRANSACTION_HEADER)) return true;
  // Before TDS 7.2 there are no headers: a batch is its text, and a built-in procedure has a small number.
  if (type === PacketType.Batch) return isUtf16Text(message, payload);
  return type === PacketType.Rpc && message.has(payload, '\xff\xff') && message.uint16LE(payload + 2) < 16;
}

function recognise(message: Message, hinted: boolean): Classification {
  const at = isMarsHeader(message) ? Mars.Length : 0;
  if (at > 0 && message.uint8(Mars.Flags) !== Mars.Data)
    return hinted && message.uint32LE(4) === Mars.Length ? Classification.FromEither : Classification.No;
  if (packetLength(message, at) === MALFORMED) return Classification.No;
  const type = message.uint8(at);
  if (hinted && message.fromClient === (type !== PacketType.Reply)) return Classification.FromEither;
  return startsRequest(message, type, at + Header.Length) ? Classification.FromClient : Classification.No;
}

const stream: StreamProtocol = messageStream(
  recognise,
  (connection) => new TdsFormat(connection, () => stream.open(connection)),
);

/** Microsoft SQL Server. */
export const mssql: Protocol = {
  name: 'mssql',
  tcp: [1433],
  sharesPortWithTls: true,
  dbSystem: 'microsoft.sql_server',
  stream,
};
