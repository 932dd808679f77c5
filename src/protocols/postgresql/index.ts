import type { Chunk } from '../../flows/listener';
import { type Protocol, Verdict } from '../framework/protocol';
import { SQL_VERBS, verdictOf } from '../parsing/words';
import { isOpening, Length, Opening, typeAt } from './message';
import { PostgresqlParser } from './parser';

function recognise({ bytes, start, end, fromClient }: Chunk, hinted: boolean): Verdict {
  const type = typeAt(bytes, start);
  if (type !== '\0' && type !== 'Q' && type !== 'P' && !(hinted && type === 'B')) return Verdict.No;
  if (end - start > 1 && bytes[start + 1] !== 0) return Verdict.No;
  if (end - start < (type === '\0' ? Length.OpeningHeader : Length.Header + 1)) return Verdict.Undecided;
  if (type === '\0') {
    if (!isOpening(bytes, start)) return Verdict.No;
    if (hinted || bytes[start + 5] !== Opening.Version) return Verdict.FromClient;
    // Many protocols start with a length and a small number. Here the name of a parameter follows.
    if (end - start === Length.OpeningHeader) return Verdict.Undecided;
    return /[A-Za-z_]/.test(typeAt(bytes, start + Length.OpeningHeader)) ? Verdict.FromClient : Verdict.No;
  }
  if (hinted) return fromClient ? Verdict.FromClient : Verdict.No;
  const text = type === 'P' ? start + Length.Header + 1 : start + Length.Header;
  return verdictOf(SQL_VERBS.match(bytes, text, end), Verdict.FromClient);
}

export const postgresql: Protocol = {
  name: 'postgresql',
  tcp: [5432, 6432],
  stream: { recognise, open: (connection) => new PostgresqlParser(connection) },
};
