import {
  formatBitRate,
  formatBytes,
  formatCount,
  formatDelay,
  formatShare,
  formatSpan,
  plural,
} from '../../views/format';
import type { AlarmRow, Finding, SourceOverview } from '../../views/model';
import { link } from './cells';
import { type Content, h } from './dom';

const MOST_FINDINGS = 5;
const RATE_STEPS = 5;

const CAUSES: Readonly<Record<Finding['cause'], string>> = {
  server: 'Server',
  network: 'Network',
  unknown: 'Slow',
  failures: 'Failures',
};

function sum({ applications }: SourceOverview, field: 'transactions' | 'slow' | 'failed'): number {
  return applications.items.reduce((total, row) => total + row[field], 0);
}

function statement(tone: string, label: string, title: string, ...detail: Content[]): HTMLElement {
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
    sum(source, field),
  );
  const detail = `Of ${plural(all, 'request')}, ${formatCount(slow)} waited over ${formatDelay(slowAfter)} and ${formatCount(failed)} failed.`;
  return statement(
    'good',
    source.findings.total > 0 ? 'Speed' : 'Healthy',
    source.findings.total > 0 ? 'No application is slow' : 'No application is slow or failing',
    detail,
  );
}

/** What is wrong and whose fault it is, in words. */
export function verdict(source: SourceOverview, alarms: readonly AlarmRow[]): HTMLElement[] {
  const findings = source.findings.items
    .slice(0, MOST_FINDINGS)
    .map(({ cause, title, detail, applications: [application] }) =>
      statement(
        cause,
        CAUSES[cause],
        title,
        h('p', {}, `${detail} `, link(`Open ${application}`, { application, server: undefined })),
      ),
    );
  const isAllFailing = findings.length > 0 && sum(source, 'failed') > sum(source, 'transactions') / 2;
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

export function figures(source: SourceOverview): HTMLElement[] {
  const { live, timeline, duration_seconds: duration, dropped_frames: dropped } = source;
  const latest = timeline.bytes_per_second.slice(-RATE_STEPS);
  const rate = live
    ? latest.reduce((mean, each) => mean + each / latest.length, 0)
    : source.bytes / (duration || Infinity);
  const speed = source.speed_bytes_per_second;
  const requests = sum(source, 'transactions');
  return [
    [
      live ? 'Throughput' : 'Mean throughput',
      formatBitRate(rate),
      speed ? `${formatShare(rate, speed)} of ${formatBitRate(speed)}` : 'both directions',
    ],
    [
      'Requests',
      formatCount(requests),
      source.window === 'recent' ? 'in the last 30–40 s' : `in ${formatSpan(duration)}`,
    ],
    [
      'Slow',
      formatShare(sum(source, 'slow'), requests),
      `waited over ${formatDelay(source.slow_after_seconds)}`,
    ],
    ['Failed', formatShare(sum(source, 'failed'), requests), 'errors, timeouts, resets'],
    [
      'Captured',
      formatBytes(source.bytes),
      `${formatCount(source.frames)} frames${dropped === null ? '' : `, ${formatCount(dropped)} lost`}`,
    ],
  ].map(([label, figure, note]) =>
    h('div', {}, h('dt', {}, label), h('dd', {}, figure), h('dd', { class: 'note' }, note)),
  );
}
