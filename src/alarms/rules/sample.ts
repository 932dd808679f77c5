import type { AlarmConfig } from '../../config/sections/alarms';
import { toSeconds } from '../../util/time';
import { evaluate, type Formula, variablesOf } from '../sampling/formula';
import type { Series } from './series';

/** Division toward zero names its operand twice, so nested divisions of signed values double in length. */
const LONGEST_EXPRESSION = 16_384;

class Untranslatable extends Error {}

function constantOf<Variable>(formula: Formula<Variable>): bigint | undefined {
  if (variablesOf(formula).length > 0) return undefined;
  const value = evaluate(formula, () => 0n);
  if (value === undefined) throw new Untranslatable();
  return value;
}

/** Every variable with a series is a count. */
function mayBeNegative<Variable>(formula: Formula<Variable>): boolean {
  return (
    'left' in formula && (formula.kind === '-' || mayBeNegative(formula.left) || mayBeNegative(formula.right))
  );
}

function truncated(quotient: string, isSigned: boolean): string {
  if (quotient.length > LONGEST_EXPRESSION) throw new Untranslatable();
  return isSigned ? `(${quotient} - (${quotient}) % 1)` : `floor(${quotient})`;
}

function translate<Variable>(formula: Formula<Variable>, series: (variable: Variable) => string): string {
  const constant = constantOf(formula);
  if (constant !== undefined || formula.kind === 'number') return String(constant);
  if (formula.kind === 'variable') return series(formula.variable);
  const [left, right] = [formula.left, formula.right].map((operand) => translate(operand, series));
  if (formula.kind !== '/') return `(${left} ${formula.kind} ${right})`;
  const divisor = constantOf(formula.right);
  if (divisor === 0n) throw new Untranslatable();
  return truncated(`${left} / ${divisor === undefined ? `(${right} != 0)` : right}`, mayBeNegative(formula));
}

/** The samples that `Sampler` takes of a formula, in PromQL. Undefined if they cannot be had from the series. */
export function formulaSamples<Variable>(
  formula: Formula<Variable>,
  { sample, interval }: Pick<AlarmConfig, 'sample' | 'interval'>,
  seriesOf: (variable: Variable) => Series | undefined,
): string | undefined {
  const variables = variablesOf(formula);
  if (!variables.every(seriesOf)) return undefined;
  const earlier = ` offset ${toSeconds(interval)}s`;
  const at = (offset: string): string => translate(formula, (variable) => seriesOf(variable)!(offset));
  try {
    if (sample === 'absolute') return at('');
    const delta = `(${at('')} - ${at(earlier)})`;
    const change =
      sample === 'delta'
        ? delta
        : truncated(`${delta} / ${toSeconds(interval)}`, formula.kind !== 'variable');
    const restarts = variables.map(
      (variable) => `unless ${seriesOf(variable)!('')} < ${seriesOf(variable)!(earlier)}`,
    );
    return [change, ...restarts].join('\n');
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}
