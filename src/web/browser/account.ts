import { ABSENT, formatDelay, formatShare } from '../../overview/format';
import type { AccountSeconds, Finding } from '../../overview/model';
import { delaySeconds } from '../../overview/parties';
import type { Column } from './data-table';
import { type Content, h, sized } from './dom';

interface Part {
  readonly field: keyof AccountSeconds;
  /** As the API has it. */
  readonly reason: string;
  readonly words: string;
  /** Its class in the style sheet. */
  readonly tone: string;
}

interface Party {
  readonly name: string;
  readonly tone: string;
  readonly parts: readonly Part[];
}

/** Those whose time counts against a transaction, in the order of the bar. */
const PARTIES: readonly Party[] = [
  {
    name: 'Network',
    tone: 'network',
    parts: [
      { field: 'network_path_seconds', reason: 'path', words: 'round trips', tone: 'path' },
      { field: 'network_queue_seconds', reason: 'queue', words: 'queueing', tone: 'queue' },
      { field: 'network_loss_seconds', reason: 'loss', words: 'packet loss', tone: 'loss' },
    ],
  },
  {
    name: 'Server',
    tone: 'server',
    parts: [
      { field: 'server_processing_seconds', reason: 'processing', words: 'processing', tone: 'server' },
      { field: 'server_stall_seconds', reason: 'stall', words: 'stalled', tone: 'server-stall' },
      {
        field: 'server_dependency_seconds',
        reason: 'dependency',
        words: 'another server',
        tone: 'dependency',
      },
    ],
  },
  {
    name: 'Client',
    tone: 'client',
    parts: [{ field: 'client_stall_seconds', reason: 'stall', words: 'stalled', tone: 'client' }],
  },
  {
    name: 'Unknown',
    tone: 'unknown',
    parts: [{ field: 'unknown_seconds', reason: 'unknown', words: 'no evidence', tone: 'unknown' }],
  },
];

const REQUESTED: Party = {
  name: 'Requested',
  tone: 'quiet',
  parts: [
    { field: 'requested_seconds', reason: 'requested', words: 'long polls, streams', tone: 'requested' },
  ],
};

const ALL_PARTIES = [...PARTIES, REQUESTED];
const PARTS = ALL_PARTIES.flatMap(({ parts }) => parts);

/** Of a bar. One stream that lasts an hour would otherwise hide every delay beside it. */
const MOST_REQUESTED = 1 / 4;

export const CAUSE_LABELS: Readonly<Record<Finding['cause'], string>> = {
  network: 'Network',
  server: 'Server',
  client: 'Client',
  dependency: 'Dependency',
  unknown: 'Unknown',
  failures: 'Failures',
};

export function reasonInWords(reason: string | null): string {
  return PARTS.find((part) => part.reason === reason)?.words ?? '';
}

function secondsOf(account: AccountSeconds, ...parties: readonly Party[]): number {
  return parties.flatMap(({ parts }) => parts).reduce((sum, { field }) => sum + account[field], 0);
}

function bar(account: AccountSeconds): HTMLElement {
  const delay = delaySeconds(account);
  const requested = account.requested_seconds;
  const requestedShare = delay === 0 ? 1 : Math.min(MOST_REQUESTED, requested / (delay + requested));
  const shareOf = ({ field }: Part): number =>
    field === 'requested_seconds' ? requestedShare : ((1 - requestedShare) * account[field]) / delay;
  const isPresent = ({ field }: Part): boolean => account[field] > 0;
  const label = ALL_PARTIES.flatMap(({ name, parts }) =>
    parts.filter(isPresent).map(({ field, words }) => `${name}, ${words}: ${formatDelay(account[field])}`),
  ).join('\n');
  return h(
    'span',
    { class: 'bar', role: 'img', 'aria-label': label, title: label },
    ...PARTS.filter(isPresent).map((part) => sized(part.tone, 'width', shareOf(part))),
  );
}

/** The party with most of the delay. As in a cause, a server that mostly waits for another is not named itself. */
function mainParty(account: AccountSeconds): Content {
  if (delaySeconds(account) === 0) return null;
  const most = PARTIES.reduce((a, b) => (secondsOf(account, b) > secondsOf(account, a) ? b : a));
  const waits = most.tone === 'server' && account.server_dependency_seconds > secondsOf(account, most) / 2;
  const name = waits ? 'dependency' : most.tone;
  return h('span', { class: `party ${name}` }, name);
}

export function accountBar(account: AccountSeconds, ...after: Content[]): HTMLElement {
  const delay = h('span', { class: 'delay' }, formatDelay(delaySeconds(account)));
  return h('span', { class: 'split account' }, delay, bar(account), ...after);
}

export const ACCOUNT: Column<{ readonly account: AccountSeconds | null }> = {
  title: 'Time spent',
  hint: 'The time of a transaction, less requested waits, and who had most of it. Point at a bar for its parts',
  class: 'centre',
  value: ({ account }) => account && delaySeconds(account),
  show: ({ account }) =>
    account ? accountBar(account, mainParty(account)) : h('span', { class: 'quiet' }, ABSENT),
};

/** A wide bar over a key that names every part, and so explains the other bars too. */
export function accountSummary(account: AccountSeconds, period: string): HTMLElement[] {
  const delay = delaySeconds(account);
  const entry = ({ field, words, tone }: Part): HTMLElement =>
    h('dd', {}, h('i', { class: tone }), `${words} `, h('span', {}, formatDelay(account[field])));
  const key = ALL_PARTIES.map((party) => {
    const share = party === REQUESTED ? '' : ` ${formatShare(secondsOf(account, party), delay)}`;
    return h(
      'div',
      {},
      h('dt', { class: `party ${party.tone}` }, party.name + share),
      ...party.parts.map(entry),
    );
  });
  const note = [`the mean transaction took ${formatDelay(delay)}`, period].filter(Boolean).join(' · ');
  return [
    h('header', {}, h('h2', {}, 'Where the time went'), h('span', { class: 'note' }, note)),
    bar(account),
    h('dl', { class: 'key' }, ...key),
  ];
}

/** Each part on a line of its own, beginning where the one above ends. */
export function waterfall(account: AccountSeconds): HTMLElement {
  const whole = secondsOf(account, ...ALL_PARTIES);
  let before = 0;
  const lines = ALL_PARTIES.flatMap(({ name, tone: partyTone, parts }) =>
    parts
      .filter(({ field }) => account[field] > 0)
      .map(({ field, words, tone }) => {
        const lead = sized('', 'width', before / whole);
        before += account[field];
        return h(
          'li',
          {},
          h('span', {}, h('span', { class: `party ${partyTone}` }, name), `: ${words}`),
          h('span', { class: 'track' }, lead, sized(`part ${tone}`, 'width', account[field] / whole)),
          h('span', { class: 'number' }, formatDelay(account[field])),
        );
      }),
  );
  const sum = h(
    'li',
    {},
    h('span', {}, 'In all'),
    h('span'),
    h('span', { class: 'number' }, formatDelay(whole)),
  );
  return h('ol', { class: 'waterfall', 'aria-label': 'Waterfall' }, ...lines, sum);
}
