import { renderOpenMetrics, renderText } from '../metrics/formats/text';
import type { Snapshot } from '../metrics/snapshot';

export interface Format {
  readonly contentType: string;
  readonly render: (snapshot: Snapshot) => Buffer | Promise<Buffer>;
}

const TEXT: Format = { contentType: 'text/plain; version=0.0.4; charset=utf-8', render: renderText };
const OPEN_METRICS: Format = {
  contentType: 'application/openmetrics-text; version=1.0.0; charset=utf-8',
  render: renderOpenMetrics,
};
const PROTOBUF: Format = {
  contentType: 'application/vnd.google.protobuf; proto=io.prometheus.client.MetricFamily; encoding=delimited',
  render: async (snapshot) => (await import('../metrics/formats/protobuf.js')).renderProtobuf(snapshot),
};

function formatOf(type: string, parameters: URLSearchParams): Format | undefined {
  switch (type) {
    case 'application/vnd.google.protobuf':
      return parameters.get('encoding') === 'delimited' ? PROTOBUF : undefined;
    case 'application/openmetrics-text':
      return ['1.0.0', '0.0.1'].includes(parameters.get('version') ?? '1.0.0') ? OPEN_METRICS : undefined;
    case 'text/plain':
    case 'text/*':
    case '*/*':
      return TEXT;
    default:
      return undefined;
  }
}

/** The format that an Accept header ranks highest, or plain text. */
export function negotiate(accept = ''): Format {
  let best = { format: TEXT, quality: 0 };
  for (const range of accept.toLowerCase().replace(/[\s"]/g, '').split(',')) {
    const [type, ...rest] = range.split(';');
    const parameters = new URLSearchParams(rest.join('&'));
    const format = formatOf(type, parameters);
    const quality = Number(parameters.get('q') ?? 1);
    if (format && quality > best.quality) best = { format, quality };
  }
  return best.format;
}
