import { formatCount, formatDelay, plural } from '../../overview/format';
import type { AlarmRow, Finding, SourceOverview } from '../../overview/model';
import { accountBar, CAUSE_LABELS, reasonInWords } from './account';
import { link } from './cells';
import { type Content, h } from './dom';
import { totalOf } from './key-figures';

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

function finding({
  cause,
  reason,
  title,
  detail,
  account,
  applications: [application],
}: Finding): HTMLElement {
  const open = link(`Open ${application}`, { application, server: undefined });
  const label = h(
    'span',
    {},
    CAUSE_LABELS[cause],
    reason && h('span', { class: 'reason' }, reasonInWords(reason)),
  );
  const element = statement(cause, label, title, h('p', {}, `${detail} `, open));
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

/** What is wrong and whose fault it is, in words. */
export function verdict(source: SourceOverview, alarms: readonly AlarmRow[]): HTMLElement[] {
  const findings = source.findings.items.slice(0, MOST_FINDINGS).map(finding);
  const isAllFailing = findings.length > 0 && totalOf(source, 'failed') > totalOf(source, 'transactions') / 2;
  const unlisted = source.findings.total - findings.length;
  return [
    ...source.warnings.map(({ message }) => h('p', { class: 'warning' }, message)),
    ...(source.findings.items.every(({ cause }) => cause === 'failures') && !isAllFailing
      ? [calm(source)]
      : []),
    ...findings,
    ...(unlisted > 0 ? [h('p', { class: 'note' }, `And ${unlisted} more; see the tables below.`)] : []),
    ...alarms
      .filter(({ active }) => active)
      .slice(0, MOST_FINDINGS)
      .map(({ name, description, variable }) =>
        statement('failures', 'Alarm', `${name} is active`, description || variable),
      ),
  ];
}
