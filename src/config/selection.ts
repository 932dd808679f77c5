import type { NumberRange } from '../util/number-range';
import type { Subnet } from '../util/subnet';
import type { Micros } from '../util/time';

export interface TimeBound {
  /** A calendar time, or else the time since the capture's first frame. */
  readonly time: Micros;
  readonly isOffset: boolean;
}

/** The part of a capture that `analyze` measures. An empty list leaves nothing out. */
export interface Selection {
  readonly hosts: readonly Subnet[];
  readonly ports: readonly NumberRange[];
  readonly from?: TimeBound;
  /** The first moment that is left out. */
  readonly to?: TimeBound;
}
