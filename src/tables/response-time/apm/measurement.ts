import type { Application } from '../../../records/applications';
import type { Collection } from '../../control-set';
import type { HttpFilter } from './http-filter';
import { DEFAULT_BOUNDARIES, type Responsiveness } from './responsiveness';

/** An application or an HTTP filter, as APM knows it. */
export interface ApmApplication {
  readonly name: string;
  readonly localIndex: number;
  /** Another number than `localIndex` only if it has been removed and made again since the start. */
  readonly indexAfterRestart: number;
  /** One of these two is set. */
  readonly application?: Application;
  readonly filter?: HttpFilter;
  /** One for each responsiveness type that it has. */
  readonly measurements: Measurement[];
}

export interface MeasurementSettings {
  readonly isOn: boolean;
  /** In the MIB's unit. */
  readonly boundaries: readonly number[];
}

/** One row of apmAppDirTable. */
export class Measurement {
  isOn = true;
  readonly boundaries: Float64Array;
  exceptions: readonly ApmException[] = [];
  /** What the configuration last said, which a manager may have changed since. */
  configured: MeasurementSettings;

  constructor(
    readonly owner: ApmApplication,
    readonly type: Responsiveness,
  ) {
    this.boundaries = Float64Array.from(DEFAULT_BOUNDARIES[type]);
    this.configured = this.settings;
  }

  get settings(): MeasurementSettings {
    return { isOn: this.isOn, boundaries: [...this.boundaries] };
  }

  /** Its index in the MIB. */
  get key(): [localIndex: number, type: number] {
    return [this.owner.localIndex, this.type + 1];
  }
}

export interface ExceptionSettings {
  readonly comparison: 'none' | 'greater' | 'less';
  /** In the MIB's unit. */
  readonly threshold: number;
  readonly onFailure: boolean;
}

/** One row of apmExceptionTable. */
export class ApmException implements Collection<ExceptionSettings> {
  responsivenessEvents = 0;
  unsuccessfulEvents = 0;

  constructor(
    readonly measurement: Measurement,
    /** Among the rows of its measurement. */
    readonly index: number,
    public settings: ExceptionSettings,
  ) {}

  /** Its index in the MIB. */
  get key(): number[] {
    return [...this.measurement.key, this.index];
  }

  isCrossedBy(value: number): boolean {
    const { comparison, threshold } = this.settings;
    return comparison === 'greater' ? value > threshold : comparison === 'less' && value < threshold;
  }

  adopt(settings: ExceptionSettings): boolean {
    this.settings = settings;
    return true;
  }
}
