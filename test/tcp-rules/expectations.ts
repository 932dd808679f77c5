// The `expect` lines of a script: how each is read, and what it is compared with.
import { TcpEvent } from '../../src/records/events';
import type { judged } from '../diagnosis/exchanges';
import type { measure } from '../support/measure';
import type { Words } from './words';

type Judged = ReturnType<typeof judged>[number];
type Measured = ReturnType<typeof measure>;

/** Values by subject, such as `outcomes` or `transaction 2 account`. */
export type Facts = Record<string, unknown>;

const PARTIES = ['network', 'server', 'client', 'none', 'unknown'];
const EVENTS = {
  retransmission: TcpEvent.Retransmission,
  'zero-window': TcpEvent.ZeroWindow,
  reset: TcpEvent.Reset,
  refused: TcpEvent.Refused,
  unanswered: TcpEvent.Unanswered,
  'unseen-bytes': TcpEvent.UnseenBytes,
};

const name = (words: Words) => words.matching('[a-z_]+', 'a name');

/** The rest of the line, or `none`. */
function listOf<Item>(words: Words, read: () => Item) {
  if (words.skip('none')) return [];
  const items = [read()];
  while (words.next !== undefined) items.push(read());
  return items;
}

const roundTrip = (side: 'client' | 'server') => ({
  read: (words: Words) => (words.skip('unknown') ? 'unknown' : words.time()),
  find: ({ roundTrips }: Judged) => (roundTrips[side] < 0 ? 'unknown' : Math.round(roundTrips[side])),
});

const OF_TRANSACTION = {
  cause: {
    read: (words: Words) => listOf(words, () => name(words)),
    find: ({ cause, reason }: Judged) => (cause ? [cause, reason] : []),
  },
  'client-rtt': roundTrip('client'),
  'server-rtt': roundTrip('server'),
  'response-time': {
    read: (words: Words) => words.time(),
    find: ({ responseTime }: Judged) => Math.round(responseTime),
  },
  // Only a slow transaction says how many segments it had.
  resent: {
    read: (words: Words) => `${words.count()} ${words.oneOf(['of'])} ${words.count()}`,
    find: ({ serial }: Judged, { transactions }: Measured) => {
      const { slowness } = transactions.find((each) => each.serial === serial)!;
      return `${slowness?.resentSegments} of ${slowness?.segments}`;
    },
  },
};

const OF_CAPTURE = {
  outcomes: {
    read: (words: Words) => listOf(words, () => name(words)),
    find: ({ results }: Measured) => results.map(({ outcome }) => outcome),
  },
  retries: {
    read: (words: Words) => words.count(),
    find: ({ results }: Measured) => results.reduce((total, { retries }) => total + retries, 0),
  },
  events: {
    read: (words: Words) => listOf(words, () => words.oneOf(Object.keys(EVENTS))),
    find: ({ tcpEvents }: Measured) =>
      tcpEvents.map(({ event }) => Object.entries(EVENTS).find(([, known]) => known === event)?.[0]),
  },
};

const subjectOf = (transaction: number, topic: string) => `transaction ${transaction} ${topic}`;

function addOnce(facts: Facts, subject: string, value: unknown) {
  if (subject in facts) throw new Error(`${subject} is expected twice`);
  facts[subject] = value;
}

/** Adds the rest of an `expect` line to `expected`. Transactions count from 1, in the order that they began. */
export function readExpectation(words: Words, transaction: number, expected: Facts) {
  const topics = { ...OF_TRANSACTION, ...OF_CAPTURE };
  const topic = words.oneOf([...PARTIES, ...Object.keys(topics)]);
  if (PARTIES.includes(topic)) {
    const account = (expected[subjectOf(transaction, 'account')] ??= {}) as Facts;
    return addOnce(account, `${topic} ${name(words)}`, words.time());
  }
  const value = topics[topic as keyof typeof topics].read(words);
  addOnce(expected, topic in OF_CAPTURE ? topic : subjectOf(transaction, topic), value);
}

/** Every fact that a script could expect. */
export function factsOf(transactions: Judged[], measured: Measured) {
  const facts: Facts = {};
  for (const [topic, { find }] of Object.entries(OF_CAPTURE)) facts[topic] = find(measured);
  transactions.forEach((transaction, index) => {
    const parts = Object.entries(transaction.parts).map(([part, time]) => [part, Math.round(time)]);
    facts[subjectOf(index + 1, 'account')] = Object.fromEntries(parts.filter(([, time]) => time !== 0));
    for (const [topic, { find }] of Object.entries(OF_TRANSACTION))
      facts[subjectOf(index + 1, topic)] = find(transaction, measured);
  });
  return facts;
}
