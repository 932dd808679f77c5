import type { Counter, Registry } from 'prom-client';
import { toSeconds } from '../util/time';
import { buildInfo } from './build-info';
import type { MetricType, OtelOverrides } from './family';
import type { Snapshot } from './snapshot';

export const PROCESS_GROUP: string = buildInfo.group;

/**
 * Left out: gauges named like counters, which promtool rejects, and the loop-lag statistics, whose
 * sampler would wake an idle process a hundred times a second.
 */
const UNWANTED = /^nodejs_(active_\w+_total|eventloop_lag_\w+_seconds|gc_duration_seconds)$/;
const RARE_SAMPLING_MS = 3_600_000;

/** The families that OpenTelemetry's conventions name. The others are for Prometheus only. */
const OTEL_NAMES: Readonly<Record<string, OtelOverrides>> = {
  process_cpu_seconds_total: { name: 'process.cpu.time' },
  process_resident_memory_bytes: { name: 'process.memory.usage' },
  process_virtual_memory_bytes: { name: 'process.memory.virtual' },
  process_open_fds: { name: 'process.unix.file_descriptor.count', unit: '{file_descriptor}' },
};

let loading: Promise<Registry> | undefined;

async function load(): Promise<Registry> {
  const { Registry, collectDefaultMetrics } = await import('prom-client');
  const register = new Registry();
  const { user, system } = process.cpuUsage();
  collectDefaultMetrics({ register, eventLoopMonitoringPrecision: RARE_SAMPLING_MS });
  for (const { name } of register.getMetricsAsArray()) {
    if (UNWANTED.test(name)) register.removeSingleMetric(name);
  }
  // prom-client counts processor time from now, not from the start of the process.
  for (const [kind, used] of Object.entries({ user_: user, system_: system, '': user + system })) {
    (register.getSingleMetric(`process_cpu_${kind}seconds_total`) as Counter).inc(toSeconds(used));
  }
  return register;
}

/** The usual `process_` and `nodejs_` families. The first call loads prom-client. */
export async function processSnapshot(): Promise<Snapshot> {
  const metrics = await (await (loading ??= load())).getMetricsAsJSON();
  return metrics
    .filter(({ values }) => values.length > 0)
    .map(({ name, help, type, values }) => {
      const labels = Object.keys(values[0].labels);
      return {
        family: {
          name,
          help,
          type: String(type) as MetricType,
          labels,
          mib: [],
          group: PROCESS_GROUP,
          otel: OTEL_NAMES[name],
        },
        series: values.map((sample) => ({
          labels: labels.map((label) => String(sample.labels[label])),
          value: sample.value,
          startTime: 0,
        })),
      };
    });
}
