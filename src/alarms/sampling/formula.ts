export type Operator = '+' | '-' | '*' | '/';

export type Formula<Variable> =
  | { readonly kind: 'number'; readonly value: bigint }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: Operator; readonly left: Formula<Variable>; readonly right: Formula<Variable> };

/** Each once, from left to right. */
export function variablesOf<Variable>(formula: Formula<Variable>): Variable[] {
  if (formula.kind === 'number') return [];
  if (formula.kind === 'variable') return [formula.variable];
  return [...new Set([...variablesOf(formula.left), ...variablesOf(formula.right)])];
}

/** Exact, with division toward zero. Undefined after a division by zero. */
export function evaluate<Variable>(
  formula: Formula<Variable>,
  valueOf: (variable: Variable) => bigint,
): bigint | undefined {
  if (formula.kind === 'number') return formula.value;
  if (formula.kind === 'variable') return valueOf(formula.variable);
  const left = evaluate(formula.left, valueOf);
  const right = evaluate(formula.right, valueOf);
  if (left === undefined || right === undefined) return undefined;
  switch (formula.kind) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '/':
      return right === 0n ? undefined : left / right;
  }
}
