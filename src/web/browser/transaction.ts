import { formatDelay, formatEndpoint } from '../../overview/format';
import type { OperationRow, TransactionRow } from '../../overview/model';
import { reasonInWords, waterfall } from './account';
import { badge, formatTime, named, shown } from './cells';
import { button, type Content, h } from './dom';

export function requestOf({ operation, target }: TransactionRow | OperationRow): string {
  return [operation, target].filter(Boolean).join(' ');
}

/** A slow request's cause and reason, or how one failed. */
export function resultOf({ cause, reason, outcome, status, error_code: code }: TransactionRow): Content[] {
  if (cause) return named(badge(`slow: ${cause}`, cause), reasonInWords(reason));
  const text = outcome.endsWith('_error') ? `error ${status?.replace('error', '') ?? ''}` : outcome;
  return named(badge(text, 'failed'), code);
}

function filterBox(filter: string): Content[] {
  const code = h('code', {}, filter);
  const copy = button('Copy', () => {
    // Over plain HTTP there is no clipboard, and the selection is then ready for Ctrl-C.
    getSelection()?.selectAllChildren(code);
    if (!isSecureContext) return;
    navigator.clipboard.writeText(filter).then(
      () => (copy.textContent = 'Copied'),
      () => {},
    );
  });
  return [h('header', {}, h('h3', {}, 'Wireshark filter for its packets'), copy), code];
}

function factsOf(row: TransactionRow): HTMLElement {
  const milliseconds = String(Math.floor((row.timestamp_seconds % 1) * 1000 + 0.001)).padStart(3, '0');
  const facts: Record<string, Content[]> = {
    Result: resultOf(row),
    Status: [row.status],
    Began: [`${formatTime(row.timestamp_seconds)}.${milliseconds}${shown.isUtc ? ' UTC' : ''}`],
    Client: named(formatEndpoint(row.client, row.client_port), row.client_name),
    'On behalf of': [row.proxied_client],
    Server: named(formatEndpoint(row.server, row.server_port), row.server_name),
    'Response after': [row.response_seconds !== null && formatDelay(row.response_seconds)],
    Frame: [row.frame_number !== null && String(row.frame_number)],
  };
  const known = Object.entries(facts).filter(([, content]) => content.some(Boolean));
  return h('dl', {}, ...known.flatMap(([label, content]) => [h('dt', {}, label), h('dd', {}, ...content)]));
}

/** A dialog, as the list that it came from may move on with the next refresh. */
export function openTransaction(row: TransactionRow): void {
  const dialog = h(
    'dialog',
    { class: 'transaction', 'aria-label': 'Transaction' },
    h(
      'header',
      {},
      h('h2', {}, `${row.application} ${requestOf(row)}`),
      button('Close', () => dialog.close()),
    ),
    factsOf(row),
    h('h3', {}, 'Who was waited for'),
    row.account
      ? waterfall(row.account)
      : h('p', { class: 'quiet' }, 'It was not answered to the end, so it has no account.'),
    ...(row.wireshark_filter ? filterBox(row.wireshark_filter) : []),
  );
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
