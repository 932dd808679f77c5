import { Detail, Views } from '../../overview';
import type { TransactionRow } from '../../overview/model';
import { transactions } from '../../overview/transactions';
import { UserError } from '../../util/errors';
import type { AnalyzeFlags } from '../flags';
import type { Probe } from '../probe';
import { renderTables } from './tables';

const enum Rows {
  Slowest = 5,
  Table = 10,
  Json = 1000,
}

function slowestOf(views: Views): TransactionRow[][] {
  return views.perSource.map((view) =>
    views
      .list(transactions, view, { sort: 'slowest', limit: Rows.Slowest })
      .items.filter(({ cause }) => cause),
  );
}

/** Call it before the capture is read. It returns what renders the report afterwards. */
export function startReport(
  probe: Probe,
  format: Exclude<AnalyzeFlags['format'], 'csv'>,
): () => string | Promise<string | Buffer> {
  if (format === 'prometheus') {
    if (probe.engine.config.overview.redact)
      throw new UserError(
        '--format prometheus cannot be redacted; choose another format, or drop --redact and overview.redact',
      );
    return async () => (await import('../../metrics/formats/text.js')).renderText(probe.collector.snapshot());
  }
  const views = new Views(probe, format === 'table' ? Detail.Summary : Detail.Full);
  return {
    table: () => renderTables(views.overview({ rows: Rows.Table, events: Rows.Json }), slowestOf(views)),
    json: () => `${JSON.stringify(views.overview({ rows: Rows.Json }), undefined, 2)}\n`,
    html: async () => (await import('../../web/page/report.js')).renderReport(views),
  }[format];
}
