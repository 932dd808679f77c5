import { Detail, Views } from '../../views';
import type { AnalyzeFlags } from '../flags';
import type { Probe } from '../probe';
import { renderTables, TABLE_ROWS } from './tables';

const JSON_ROWS = 1000;

/** Call it before the capture is read. It returns what renders the report afterwards. */
export async function startReport(
  probe: Probe,
  format: AnalyzeFlags['format'],
): Promise<() => string | Promise<string | Buffer>> {
  if (format === 'prometheus') {
    const { renderText } = await import('../../metrics/formats/text.js');
    return () => renderText(probe.collector.snapshot());
  }
  const views = new Views(probe.engine, format === 'table' ? Detail.Summary : Detail.Full);
  if (format === 'table') return () => renderTables(views.overview(TABLE_ROWS));
  return () => `${JSON.stringify(views.overview(JSON_ROWS), undefined, 2)}\n`;
}
