// The text protocol, with its meta commands.
import { Classification } from '../framework/protocol';
import type { Exchanges, Message } from '../messages';
import { fail } from '../parsing/message-tools';

const LINE_FEED = 0x0a;
const LINE_ENDING = 2;
/** As much of a line as recognition looks at. */
const SAMPLE = 250;

function byWord(groups: Record<string, string>): ReadonlyMap<string, string> {
  return new Map(
    Object.entries(groups).flatMap(([name, words]) => words.split(' ').map((word) => [word, name])),
  );
}

const OPERATIONS = byWord({
  get: 'get gets gat gats mg',
  set: 'set add replace append prepend cas ms',
  delete: 'delete md',
  incr: 'incr decr ma',
  touch: 'touch',
  noop: 'mn',
  other: 'stats version flush_all verbosity me',
});

/** What the first word of a reply's line says. After a `partial` one, more lines follow. */
const STATUSES = byWord({
  ok: 'STORED DELETED TOUCHED OK VERSION RESET END VA HD MN ME',
  miss: 'NOT_FOUND EN NF',
  not_stored: 'NOT_STORED EXISTS NS EX',
  error: 'ERROR CLIENT_ERROR SERVER_ERROR',
  partial: 'VALUE STAT ITEM PREFIX',
});

/** For the lines that data follows, which of their words is its length. */
const LENGTH_WORDS: ReadonlyMap<string, number> = new Map([
  ...'set add replace append prepend cas'.split(' ').map((command) => [command, 4] as const),
  ['ms', 2],
  ['VALUE', 3],
  ['VA', 1],
]);

/** Lines that are memcached's on any port. A key is no path, and no bare number, which other protocols have there. */
const SURE_COMMAND =
  /^((set|add|replace|append|prepend|cas) \S+ \d+ -?\d+ \d+|(incr|decr|touch|ms) \S+ \d+|(gets?|gats?|mg|delete) (?!\/|\d+\r$)[!-~]+)( [ -~]*)?\r?$/;
const SURE_REPLY = /^(VALUE \S+ \d+ \d+( \d+)?|STORED|STAT pid \d+|VERSION \d\.\d+\.\d+)\r$/;

/** The position of the line feed, or the end of the head. */
export function lineEndOf(message: Message, at: number): number {
  return message.indexOf(LINE_FEED, at);
}

export function wordsOf(message: Message, at: number): string[] {
  return message.text(at, lineEndOf(message, at)).trimEnd().split(/ +/);
}

/** Of the data that follows a line. */
export function dataLength(words: readonly string[]): number {
  const length = words[LENGTH_WORDS.get(words[0]) ?? -1] ?? '';
  return /^\d{1,10}$/.test(length) ? Number(length) + LINE_ENDING : 0;
}

function startsWithOneOf(message: Message, at: number, words: Iterable<string>): boolean {
  for (const word of words) if (message.has(at, word) && message.uint8(at + word.length) <= 0x20) return true;
  return false;
}

export function recognise(message: Message, at: number, hinted: boolean): Classification {
  const isCommand = startsWithOneOf(message, at, OPERATIONS.keys());
  if (!isCommand && !startsWithOneOf(message, at, STATUSES.keys())) return Classification.No;
  const sender = isCommand ? Classification.FromClient : Classification.FromServer;
  if (hinted && isCommand === message.fromClient) return sender;
  let end = at;
  while (end < at + SAMPLE && message.uint8(end) !== LINE_FEED) end++;
  return (isCommand ? SURE_COMMAND : SURE_REPLY).test(message.text(at, end)) ? sender : Classification.No;
}

export function operationOf([command]: readonly string[]): string {
  return OPERATIONS.get(command) ?? 'other';
}

/** Whether a command never gets a reply. */
export function isUnanswered(words: readonly string[]): boolean {
  if (words[0] === 'quit' || words[0] === 'shutdown') return true;
  return words.at(-1) === 'noreply' && operationOf(words) !== 'get';
}

/** Whether a meta command gets a reply only if it has news. Its key comes before its flags. */
export function isQuiet(words: readonly string[]): boolean {
  return isMeta(words) && words.includes('q', 2);
}

/** Of a command or a reply. The no-op is left out, as it is always answered, and by a word of its own. */
export function isMeta([word]: readonly string[]): boolean {
  return /^(m[gsdae]|VA|HD|EN|NF|NS|EX|ME)$/.test(word);
}

/** The status that a reply's line gives, or undefined if it is none. A bare number is a counter's new value. */
export function statusOf([word]: readonly string[]): string | undefined {
  return STATUSES.get(word) ?? (/^\d+$/.test(word) ? 'ok' : undefined);
}

export function respond(words: readonly string[], id: number, exchanges: Exchanges): void {
  const status = statusOf(words) ?? 'ok';
  const request = exchanges.find(id);
  const isMiss = words[0] === 'END' && request?.operation === 'get' && !request.responded;
  if (status === 'partial') exchanges.partialResponse(id);
  else if (status === 'error') fail(exchanges, id, words[0]);
  else exchanges.response(id, isMiss ? 'miss' : status);
}
