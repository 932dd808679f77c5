import type { Application } from '../../protocols/core/applications';
import type { ApmException } from './exception';
import type { HttpFilter } from './http-filter';
import { DEFAULT_BOUNDARIES, type Responsiveness } from './responsiveness';

/** An application or an HTTP filter, as APM knows it. */
export interface ApmApplication {
  readonly name: string;
  /** For the stage's tag. */
  readonly id: number;
  readonly localIndex: number;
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
