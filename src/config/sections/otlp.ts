import { z } from 'zod';
import { requestHeaders } from '../header-values';
import { duration, optionalPath } from '../values';
import { OTLP_COMPRESSIONS, OTLP_PROTOCOLS } from '../wire-values';

const spansSection = z
  .strictObject({
    enabled: z
      .boolean()
      .optional()
      .describe('Whether to send spans. By default, on when they have an endpoint of their own.'),
    endpoint: z
      .string()
      .min(1)
      .optional()
      .describe('In place of otlp.endpoint. Over HTTP, /v1/traces is added if absent.'),
    protocol: z.enum(OTLP_PROTOCOLS).optional().describe('In place of otlp.protocol.'),
    interval: duration('100ms', '10m')
      .optional()
      .describe('The longest that a span waits to be sent. Default: 5s.'),
    sample_ratio: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe('The share of slow and failed transactions that get a span. Default: 1.'),
    follow_parent: z
      .boolean()
      .optional()
      .describe("Whether the sampled flag of a request's traceparent decides instead. Default: true."),
    max_per_second: z.int().min(1).max(10_000).default(100).describe('For each source, in packet time.'),
  })
  .prefault({})
  .describe('Slow and failed transactions as spans.');

/** A key that has an OTEL_ variable has no default here, so that it falls to the variable. */
export const otlpSection = z
  .strictObject({
    enabled: z
      .boolean()
      .optional()
      .describe('Whether to export metrics. By default, on when there is an endpoint.'),
    endpoint: z
      .string()
      .min(1)
      .optional()
      .describe(
        "The collector's URL, such as http://localhost:4318. Over HTTP, /v1/metrics is added if absent.",
      ),
    protocol: z.enum(OTLP_PROTOCOLS).optional().describe('The transport. Default: http/protobuf.'),
    headers: requestHeaders.optional().describe('Sent with every request.'),
    compression: z.enum(OTLP_COMPRESSIONS).optional().describe('Of request bodies. Default: none.'),
    interval: duration('100ms', '1d').optional().describe('Time between exports. Default: 60s.'),
    timeout: duration('100ms', '10m').optional().describe('For one request with its retries. Default: 10s.'),
    temporality: z
      .enum(['cumulative', 'delta'])
      .optional()
      .describe('Send totals, or the change since the last delivered export. Default: cumulative.'),
    histograms: z
      .enum(['exponential', 'explicit'])
      .optional()
      .describe('Which buckets a high-resolution histogram is sent with. Default: exponential.'),
    attribute_names: z
      .enum(['opentelemetry', 'prometheus'])
      .optional()
      .describe('prometheus keeps the labels of /metrics, for the shipped rules. Default: opentelemetry.'),
    resource_attributes: z
      .record(z.string().min(1), z.union([z.string(), z.number(), z.boolean()]))
      .optional()
      .describe('Attributes that describe this probe, such as deployment.environment.name.'),
    tls: z
      .strictObject({
        ca_file: optionalPath.describe(
          "Authorities to verify the collector by, in PEM. Default: Node's own.",
        ),
        cert_file: optionalPath.describe('A client certificate, in PEM.'),
        key_file: optionalPath.describe("The client certificate's key, in PEM."),
      })
      .prefault({})
      .describe('For an https endpoint.'),
    spans: spansSection,
  })
  .prefault({});

export type OtlpConfig = z.output<typeof otlpSection>;
