import type { Clock } from '../common/clock';

/** What declarations read from. One that needs more extends this, and is registered with its own. */
export interface MibContext {
  readonly engine: { readonly clock: Clock; readonly sources: readonly unknown[]; settle(): void };
}
