export { messageDatagrams } from './datagrams';
export { type Exchanges, IN_ORDER, MALFORMED, type StreamExchanges, type StreamFormat } from './format';
export { HiddenIds } from './hidden-ids';
export type { Message } from './message';
export { ResultCodes } from './result-codes';
export { messageStream } from './stream';
