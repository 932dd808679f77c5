import { ABSENT, formatDelay, formatShare } from '../../overview/format';
import type { AccountSeconds, Finding } from '../../overview/model';
import { delaySeconds } from '../../overview/parties';
import { type PartDeclaration, PARTS as DECLARED } from '../../records/account';
import type { Column } from './data-table';
import { type Content, h, sized } from './dom';

interface Party {
  readonly name: string;
  /** Its class in the style sheet. */
  readonly tone: string;
  readonly parts: readonly PartDeclaration[];
}

function partyOf(name: string, key: PartDeclaration['party'], tone: string = key): Party {
  return { name, tone, parts: DECLARED.filter((part) => part.party === key) };
}

/** Those whose time counts against a transaction, in the order of the bar. */
const PARTIES = [
  partyOf('Network', 'network'),
  partyOf('Server', 'server'),
  partyOf('Client', 'client'),
  partyOf('Unknown', 'unknown'),
];
const REQUESTED = partyOf('Requested', 'none', 'quiet');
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
  return parties.flatMap(({ parts }) => parts).reduce((sum, { key }) => sum + account[key], 0);
}

function bar(account: AccountSeconds): HTMLElement {
  const delay = delaySeconds(account);
  const requested = account.requested_seconds;
  const requestedShare = delay === 0 ? 1 : Math.min(MOST_REQUESTED, requested / (delay + requested));
  const shareOf = ({ key }: PartDeclaration): number =>
    key === 'requested_seconds' ? requestedShare : ((1 - requestedShare) * account[key]) / delay;
  const isPresent = ({ key }: PartDeclaration): boolean => account[key] > 0;
  const label = ALL_PARTIES.flatMap(({ name, parts }) =>
    parts.filter(isPresent).map(({ key, words }) => `${name}, ${words}: ${formatDelay(account[key])}`),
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
  const entry = ({ key, words, tone }: PartDeclaration): HTMLElement =>
    h('dd', {}, h('i', { class: tone }), `${words} `, h('span', {}, formatDelay(account[key])));
  const legend = ALL_PARTIES.map((party) => {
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
    h('dl', { class: 'key' }, ...legend),
  ];
}

/** Each part on a line of its own, beginning where the one above ends. */
export function waterfall(account: AccountSeconds): HTMLElement {
  const whole = secondsOf(account, ...ALL_PARTIES);
  let before = 0;
  const lines = ALL_PARTIES.flatMap(({ name, tone: partyTone, parts }) =>
    parts
      .filter(({ key }) => account[key] > 0)
      .map(({ key, words, tone }) => {
        const lead = sized('', 'width', before / whole);
        before += account[key];
        return h(
          'li',
          {},
          h('span', {}, h('span', { class: `party ${partyTone}` }, name), `: ${words}`),
          h('span', { class: 'track' }, lead, sized(`part ${tone}`, 'width', account[key] / whole)),
          h('span', { class: 'number' }, formatDelay(account[key])),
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
