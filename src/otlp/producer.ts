import { emptyResource } from '@opentelemetry/resources';
import type { MetricProducer } from '@opentelemetry/sdk-metrics';
import type { OtlpConfig } from '../config/sections/otlp';
import type { Collector } from '../metrics/collector';
import { Time } from '../util/time';
import { DeliveryState } from './delivery-state';
import { requestOf } from './metric-data';
import { resolveStyle } from './settings';

/** For a reader of the SDK, which adds its own resource. What it has collected counts as delivered. */
export function metricProducerOf(collector: Collector, config: OtlpConfig): MetricProducer {
  const style = resolveStyle(config);
  const deliveryState = new DeliveryState();
  return {
    collect() {
      const now = Date.now() * Time.Millisecond;
      const accounts = deliveryState.update(collector.snapshot(), now);
      const resourceMetrics = requestOf(emptyResource(), accounts, now, style);
      for (const account of accounts) account.markDelivered(now);
      return Promise.resolve({ resourceMetrics, errors: [] });
    },
  };
}
