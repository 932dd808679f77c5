export { messageDatagrams } from './datagrams';
export { type Exchanges, IN_ORDER, MALFORMED, type StreamExchanges, type StreamFormat } from './format';
export type { Message } from './message';
export { ResultCodes } from './result-codes';
export { messageStream } from './stream';
