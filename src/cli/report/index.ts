import { Detail, Views } from '../../overview';
import type { AnalyzeFlags } from '../flags';
import type { Probe } from '../probe';
import { renderTables } from './tables';

const enum Rows {
  Table = 10,
  Json = 1000,
}

/** Call it before the capture is read. It returns what renders the report afterwards. */
export function startReport(
  probe: Probe,
  format: AnalyzeFlags['format'],
): () => string | Promise<string | Buffer> {
  if (format === 'prometheus') {
    return async () => (await import('../../metrics/formats/text.js')).renderText(probe.collector.snapshot());
  }
  const views = new Views(probe, format === 'table' ? Detail.Summary : Detail.Full);
  return {
    table: () => renderTables(views.overview({ rows: Rows.Table, events: Rows.Json })),
    json: () => `${JSON.stringify(views.overview({ rows: Rows.Json }), undefined, 2)}\n`,
    html: async () => (await import('../../web/page/report.js')).renderReport(views),
  }[format];
}
