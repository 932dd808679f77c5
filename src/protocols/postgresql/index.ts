import type { Chunk } from '../../flows/listener';
import { type Protocol, Classification } from '../framework/protocol';
import { SQL_VERBS, verdictOf } from '../parsing/words';
import { isOpening, Length, Opening, typeAt } from './message';
import { PostgresqlParser } from './parser';

function recognise({ bytes, start, end, fromClient }: Chunk, hinted: boolean): Classification {
  const type = typeAt(bytes, start);
  if (type !== '\0' && type !== 'Q' && type !== 'P' && !(hinted && type === 'B')) return Classification.No;
  if (end - start > 1 && bytes[start + 1] !== 0) return Classification.No;
  if (end - start < (type === '\0' ? Length.OpeningHeader : Length.Header + 1))
    return Classification.Undecided;
  if (type === '\0') {
    if (!isOpening(bytes, start)) return Classification.No;
    if (hinted || bytes[start + 5] !== Opening.Version) return Classification.FromClient;
    // Many protocols start with a length and a small number. Here the name of a parameter follows.
    if (end - start === Length.OpeningHeader) return Classification.Undecided;
    return /[A-Za-z_]/.test(typeAt(bytes, start + Length.OpeningHeader))
      ? Classification.FromClient
      : Classification.No;
  }
  if (hinted) return fromClient ? Classification.FromClient : Classification.No;
  const text = type === 'P' ? start + Length.Header + 1 : start + Length.Header;
  return verdictOf(SQL_VERBS.match(bytes, text, end), Classification.FromClient);
}

export const postgresql: Protocol = {
  name: 'postgresql',
  tcp: [5432, 6432],
  sharesPortWithTls: true,
  dbSystem: 'postgresql',
  stream: { recognise, open: (connection) => new PostgresqlParser(connection) },
};
