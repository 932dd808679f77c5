import { z } from 'zod';

export const histogramsSection = z
  .strictObject({
    high_resolution: z
      .boolean()
      .default(false)
      .describe('Add fine buckets to latency histograms: native for Prometheus, exponential for OTLP.'),
    exemplars: z
      .boolean()
      .default(false)
      .describe('Link latency buckets to the trace ID in the traceparent header of a request.'),
  })
  .prefault({});
