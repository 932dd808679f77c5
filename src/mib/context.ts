import type { Engine } from '../engine/engine';

/** What declarations read from. One that needs more extends this, and is registered with its own. */
export interface MibContext {
  readonly engine: Engine;
}
