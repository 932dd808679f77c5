import type { Collection } from '../common/control-set';
import type { Measurement } from './measurement';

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
