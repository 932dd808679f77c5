import { formatCount, formatDelay, plural } from '../../overview/format';
import type { AlarmRow, Finding, History, SourceOverview } from '../../overview/model';
import { accountBar, CAUSE_LABELS, reasonInWords } from './account';
import { link, periodInWords } from './cells';
import { type Content, h } from './dom';
import { totalOf } from './key-figures';
import { currentPlace, linkTo, placeOfIncident } from './place';

const MOST_FINDINGS = 5;

function statement(tone: string, label: Content, title: string, ...detail: Content[]): HTMLElement {
  return h(
    'div',
    { class: `statement ${tone}` },
    h('span', { class: 'label' }, label),
    h(
      'div',
      {},
      h('h2', {}, title),
      ...detail.map((each) => (typeof each === 'string' ? h('p', {}, each) : each)),
    ),
  );
}

function linksOf({ cause, addresses, applications: [application], incident }: Finding): Content[] {
  const isOpen = currentPlace().incident === String(incident);
  if (incident !== null && !isOpen)
    return [h('a', { href: linkTo(placeOfIncident(incident)) }, 'Open the incident')];
  return [
    // A client has no box of its own there.
    cause !== 'client' && h('a', { href: linkTo({ focus: addresses[0] }) }, 'Show on the map'),
    ' ',
    link(`Open ${application}`, { application, server: undefined }),
  ];
}

function finding(found: Finding): HTMLElement {
  const { cause, reason, title, detail, account, start_timestamp_seconds: start } = found;
  const when =
    start !== null && h('span', { class: 'when' }, `${periodInWords(start, found.end_timestamp_seconds)}. `);
  const label = h(
    'span',
    {},
    CAUSE_LABELS[cause],
    reason && h('span', { class: 'reason' }, reasonInWords(reason)),
  );
  const element = statement(cause, label, title, h('p', {}, when, `${detail} `, ...linksOf(found)));
  if (account) element.append(h('span', { class: 'mean' }, accountBar(account)));
  return element;
}

function checks(...items: Content[][]): HTMLElement {
  return h('ul', {}, ...items.map((item) => h('li', {}, ...item)));
}

function silence({ kind, name }: SourceOverview): HTMLElement {
  const code = (text: string): HTMLElement => h('code', {}, text);
  const advice =
    kind === 'interface'
      ? checks(
          [
            'Is this the right interface? ',
            code('rmon-exporter interfaces'),
            ' lists them, and ',
            code('-i'),
            ' picks one.',
          ],
          [
            'Does ',
            code(`tcpdump -ni ${name}`),
            ' see anything? If not, check the cable and the mirror port.',
          ],
          [
            'Does ',
            code('--capture.filter'),
            ' leave everything out? On a trunk, a filter must allow for VLAN tags.',
          ],
          ['A container sees the host’s traffic only on the host’s network.'],
          ['To see what this page can show, try ', code('rmon-exporter --demo'), '.'],
        )
      : checks(['Check the interface and the filter that the capture was made with.']);
  return statement('idle', 'No traffic', `No frames have been seen in ${name}`, advice);
}

function calm(source: SourceOverview): HTMLElement {
  const { applications, window, slow_after_seconds: slowAfter } = source;
  if (source.frames === 0) return silence(source);
  if (applications.total === 0) {
    const advice = checks(
      window === 'recent'
        ? ['The link may just be quiet: choose “Since start” for earlier requests.']
        : ['The link may carry only one-way traffic, such as broadcasts.'],
      [
        'Requests are timed only if the capture holds both directions. Check that the mirror port sends both.',
      ],
    );
    return statement('idle', 'No requests', 'There is traffic, but no request to time', advice);
  }
  const [all, slow, failed] = (['transactions', 'slow', 'failed'] as const).map((field) =>
    totalOf(source, field),
  );
  const detail = `Of ${plural(all, 'request')}, ${formatCount(slow)} took over ${formatDelay(slowAfter)} and ${formatCount(failed)} failed.`;
  return statement(
    'good',
    source.findings.total > 0 ? 'Speed' : 'Healthy',
    source.findings.total > 0 ? 'No application is slow' : 'No application is slow or failing',
    detail,
  );
}

function more(count: number): HTMLElement[] {
  return count > 0 ? [h('p', { class: 'note' }, `And ${count} more; see the tables below.`)] : [];
}

/** Whoever is called out may arrive after the trouble has gone. */
function lastIncident({ window, incidents }: SourceOverview): HTMLElement[] {
  const last = incidents.items.find(({ end_timestamp_seconds: end }) => end !== null);
  if (!last || window !== 'recent') return [];
  const when = periodInWords(last.start_timestamp_seconds, last.end_timestamp_seconds);
  const open = h('a', { href: linkTo(placeOfIncident(last.incident)) }, last.title);
  return [h('p', { class: 'note' }, `Earlier, ${when}: `, open)];
}

/** What was wrong in a past period. */
export function pastVerdict(past: History): HTMLElement[] {
  const { items, total } = past.incidents;
  if (total > 0) return [...items.slice(0, MOST_FINDINGS).map(finding), ...more(total - MOST_FINDINGS)];
  const requests = totalOf(past, 'transactions');
  if (requests === 0) return [statement('idle', 'No requests', 'No request is on record for this period')];
  const [slow, failed] = [totalOf(past, 'slow'), totalOf(past, 'failed')].map(formatCount);
  const detail = `Of ${plural(requests, 'request')}, ${slow} were slow and ${failed} failed.`;
  return [statement('good', 'No incident', 'There was no incident in this period', detail)];
}

/** What is wrong and whose fault it is, in words. */
export function verdict(source: SourceOverview, alarms: readonly AlarmRow[]): HTMLElement[] {
  const findings = source.findings.items.slice(0, MOST_FINDINGS).map(finding);
  const isAllFailing = findings.length > 0 && totalOf(source, 'failed') > totalOf(source, 'transactions') / 2;
  return [
    ...source.warnings.map(({ message }) => h('p', { class: 'warning' }, message)),
    ...(source.findings.items.every(({ cause }) => cause === 'failures') && !isAllFailing
      ? [calm(source)]
      : []),
    ...findings,
    ...more(source.findings.total - findings.length),
    ...alarms
      .filter(({ active }) => active)
      .slice(0, MOST_FINDINGS)
      .map(({ name, description, variable }) =>
        statement('failures', 'Alarm', `${name} is active`, description || variable),
      ),
    ...lastIncident(source),
  ];
}
