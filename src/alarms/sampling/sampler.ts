import type { SampleType } from '../../config/sections/alarms';
import { type Micros, toSeconds } from '../../util/time';
import { evaluate, type Formula, variablesOf } from './formula';
import type { Sampled } from './variable';

export interface Failure {
  readonly reason: string;
  /** A variable has no instance. */
  readonly isMissing?: boolean;
}

export type Sample = bigint | Failure;

/** Turns a formula's results into absolute, delta or rate samples. */
export class Sampler {
  private readonly variables: readonly Sampled[];
  /** The latest readings, with their wraps undone. */
  private readings = new Map<Sampled, bigint>();
  private result?: bigint;

  /** The first interval starts now. */
  constructor(
    private readonly formula: Formula<Sampled>,
    private readonly type: SampleType,
    private readonly interval: Micros,
  ) {
    this.variables = variablesOf(formula);
    if (type !== 'absolute') this.take();
  }

  /** Ends an interval. A change over several intervals is shared out among them. */
  take(intervals = 1): Sample {
    const { readings: before, result: previous } = this;
    this.readings = new Map();
    this.result = undefined;
    let restarted: Sampled | undefined;
    for (const variable of this.variables) {
      let value = variable.read();
      if (value === undefined) return { reason: `${variable.name} does not exist`, isMissing: true };
      const last = this.type === 'absolute' ? undefined : before.get(variable);
      if (last !== undefined && variable.decrease === 'wrap') value = last + BigInt.asUintN(32, value - last);
      if (last !== undefined && variable.decrease === 'reset' && value < last) restarted = variable;
      this.readings.set(variable, value);
    }
    const result = (this.result = evaluate(this.formula, (variable) => this.readings.get(variable)!));
    if (result === undefined) return { reason: 'division by zero' };
    if (this.type === 'absolute') return result;
    if (restarted) return { reason: `${restarted.name} started again from zero` };
    if (previous === undefined) return { reason: 'there is no earlier value to compare with' };
    return (result - previous) / BigInt(intervals * (this.type === 'rate' ? toSeconds(this.interval) : 1));
  }
}
