import type { Counter, Registry } from 'prom-client';
import type { OtlpConfig } from '../config/sections/otlp';
import { toSeconds } from '../util/time';
import { buildInfo } from './build-info';
import type { FamilyInfo, MetricType, OtelOverrides } from './family';
import type { FamilySnapshot, Snapshot } from './snapshot';

export const PROCESS_GROUP: string = buildInfo.group;

/**
 * Left out: gauges named like counters, which promtool rejects, and the loop-lag statistics, whose
 * sampler would wake an idle process a hundred times a second.
 */
const UNWANTED = /^nodejs_(active_\w+_total|eventloop_lag_\w+_seconds|gc_duration_seconds)$/;
const RARE_SAMPLING_MS = 3_600_000;

/** The gauges that OpenTelemetry's conventions name. */
const OTEL_NAMES: Readonly<Record<string, OtelOverrides>> = {
  process_resident_memory_bytes: { name: 'process.memory.usage' },
  process_virtual_memory_bytes: { name: 'process.memory.virtual' },
  process_open_fds: { name: 'process.unix.file_descriptor.count', unit: '{file_descriptor}' },
};

const CPU_TIME: FamilyInfo = {
  name: 'process_cpu_seconds_total',
  help: 'Processor time, by mode.',
  type: 'counter',
  labels: ['mode'],
  mib: [],
  group: PROCESS_GROUP,
  otel: { name: 'process.cpu.time', attributes: { mode: 'cpu.mode' } },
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
        },
        series: values.map((sample) => ({
          labels: labels.map((label) => String(sample.labels[label])),
          value: sample.value,
          startTime: 0,
        })),
      };
    });
}

function cpuTime(): FamilySnapshot {
  const { user, system } = process.cpuUsage();
  const series = Object.entries({ user, system }).map(([mode, used]) => ({
    labels: [mode],
    value: toSeconds(used),
    startTime: 0,
  }));
  return { family: CPU_TIME, series };
}

/** For OTLP: what the conventions name, or the `process_` families under names that Prometheus turns back. */
export async function otelProcessSnapshot(names: OtlpConfig['attribute_names']): Promise<Snapshot> {
  const all = await processSnapshot();
  if (names === 'prometheus') return all.filter(({ family }) => family.name.startsWith('process_'));
  const amounts = all
    .filter(({ family }) => family.name in OTEL_NAMES)
    .map(({ family, series }) => ({
      family: { ...family, otel: { ...OTEL_NAMES[family.name], isUpDownCounter: true } },
      series,
    }));
  return [cpuTime(), ...amounts];
}
