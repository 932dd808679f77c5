import type { Config } from '../../../config/schema';
import type { ApmConfig } from '../../../config/sections/response-time/apm';
import { MAX_NOTIFICATIONS_PER_MINUTE } from '../../../config/sections/response-time/limits';
import type { TransactionFacts } from '../../../records/transaction';
import { type Micros, Time } from '../../../util/time';
import { ControlSet, type WantedRow } from '../../control-set';
import type { ProbeContext, SourceContext } from '../../table';
import { changedSettings } from './changed-settings';
import { ApmDirectory } from './directory';
import { ApmException, type ExceptionSettings, type Measurement } from './measurement';
import { Responsiveness, responsivenessOf } from './responsiveness';

export interface ExceptionEvent {
  readonly kind: 'responsiveness' | 'unsuccessful';
  readonly exception: ApmException;
  readonly source: SourceContext;
  readonly transaction: TransactionFacts;
  /** In the MIB's unit. */
  readonly responsiveness: number;
}

/** One source's exceptions. */
export class ExceptionCounts {
  responsiveness = 0;
  unsuccessful = 0;
  /** Those that the rate limit kept from being sent. */
  suppressed = 0;
}

function settingsOf({ above, below, unsuccessful }: ApmConfig['exceptions'][number]): ExceptionSettings {
  const comparison = above !== undefined ? 'greater' : below !== undefined ? 'less' : 'none';
  return { comparison, threshold: above ?? below ?? 0, onFailure: unsuccessful };
}

/** The exception rows of all sources, and the limit on their notifications. */
export class ApmExceptions {
  throughputMinTime: Micros = 0;
  maxPerMinute = 0;
  /** Each hears of the exceptions that the rate limit lets through. They run on the frame path. */
  readonly listeners = new Set<(event: ExceptionEvent) => void>();
  private readonly directory: ApmDirectory;
  private readonly sets = new Map<Measurement, ControlSet<ExceptionSettings, ApmException>>();
  private configured: Pick<ApmExceptions, 'throughputMinTime' | 'maxPerMinute'> | undefined = undefined;
  /** When each notification of the last minute went out. */
  private readonly sentAt: Micros[] = [];

  constructor(private readonly probe: ProbeContext) {
    this.directory = probe.shared(ApmDirectory);
    this.directory.listeners.add({
      stopped: (measurement, isRemoved) => isRemoved && this.sets.delete(measurement),
    });
    this.configure(probe.config);
  }

  get all(): ApmException[] {
    return [...this.sets.keys()].flatMap(({ exceptions }) => exceptions);
  }

  rowsOf(measurement: Measurement): ControlSet<ExceptionSettings, ApmException> {
    const known = this.sets.get(measurement);
    if (known) return known;
    const rows: ControlSet<ExceptionSettings, ApmException> = new ControlSet(
      (index, settings) => new ApmException(measurement, index, settings),
      () => (measurement.exceptions = rows.all),
    );
    this.sets.set(measurement, rows);
    return rows;
  }

  check(
    measurement: Measurement,
    transaction: TransactionFacts,
    hasFailed: boolean,
    source: SourceContext,
  ): void {
    const { type } = measurement;
    const minTime = type === Responsiveness.Throughput ? this.throughputMinTime : 0;
    if (!hasFailed && minTime > 0 && transaction.span <= minTime) return;
    const responsiveness = responsivenessOf(type, transaction);
    for (const exception of measurement.exceptions) {
      if (!(hasFailed ? exception.settings.onFailure : exception.isCrossedBy(responsiveness))) continue;
      const kind = hasFailed ? 'unsuccessful' : 'responsiveness';
      const counts = source.table(ExceptionCounts);
      counts[kind]++;
      if (hasFailed) exception.unsuccessfulEvents++;
      else exception.responsivenessEvents++;
      if (!this.maySend()) counts.suppressed++;
      else
        for (const listener of this.listeners)
          listener({ kind, exception, source, transaction, responsiveness });
    }
  }

  configure({ apm }: Config): void {
    const wanted = new Map<Measurement, WantedRow<ExceptionSettings>[]>();
    for (const measurement of this.sets.keys()) wanted.set(measurement, []);
    apm.exceptions.forEach((entry, position) => {
      const path = ['apm', 'exceptions', position, 'application'];
      const measurement = this.directory.configuredAt(path, entry.application, entry.type);
      const rows = wanted.get(measurement) ?? [];
      wanted.set(measurement, [...rows, { index: rows.length + 1, settings: settingsOf(entry) }]);
    });
    for (const [measurement, rows] of wanted) this.rowsOf(measurement).reconcile(rows);
    const configured = {
      throughputMinTime: apm.throughput_exception_min_time,
      maxPerMinute: apm.max_notifications_per_minute,
    };
    Object.assign(this, changedSettings(this.configured, configured));
    this.configured = configured;
  }

  private maySend(): boolean {
    const { sentAt } = this;
    const { now } = this.probe.clock;
    while (sentAt.length > 0 && now - sentAt[0] >= Time.Minute) sentAt.shift();
    if (sentAt.length >= Math.min(this.maxPerMinute, MAX_NOTIFICATIONS_PER_MINUTE)) return false;
    sentAt.push(now);
    return true;
  }
}
