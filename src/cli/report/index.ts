import { renderText } from '../../metrics/formats/text';
import type { AnalyzeFlags } from '../flags';
import type { Probe } from '../probe';

/** Call it before the capture is read. It returns what renders the report afterwards. */
export function startReport(
  probe: Probe,
  format: AnalyzeFlags['format'],
): Promise<() => Promise<string | Buffer>> {
  if (format !== 'prometheus') throw new Error(`no report has the format ${format}`);
  return Promise.resolve(() => renderText(probe.collector.snapshot()));
}
