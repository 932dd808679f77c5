import { UserError } from '../../util/errors';
import { type Formula, type Operator, variablesOf } from './formula';

const MAX_FORMULA_LENGTH = 1024;
const MAX_FORMULA_DEPTH = 16;
const NUMBER_LIMIT = 2n ** 64n;

/** A name with its index and perhaps its module, a number or an OID, or any other one character. */
const TOKEN = /(?:[a-z][\w-]*::)?[a-z]\w*(?:\.\d+)*|\.?\d+(?:\.\d+)*|\S/giu;

interface Token {
  /** Empty at the end. */
  readonly text: string;
  readonly column: number;
}

function refuse({ column }: Token, reason: string): never {
  throw new UserError(`column ${column}: ${reason}`);
}

function unexpected(token: Token, expected: string): never {
  refuse(token, `expected ${expected}, but ${token.text ? `found "${token.text}"` : 'the formula ends'}`);
}

class Parser<Variable> {
  private readonly tokens: Token[];
  private position = 0;

  constructor(
    text: string,
    private readonly resolve: (name: string) => Variable,
  ) {
    this.tokens = Array.from(text.matchAll(TOKEN), (match) => ({ text: match[0], column: match.index + 1 }));
    this.tokens.push({ text: '', column: text.trimEnd().length + 1 });
  }

  /** A sum, and the token that has to follow it. */
  sumUntil(closing: '' | ')', depth: number): Formula<Variable> {
    const sum = this.chain(['+', '-'], () => this.chain(['*', '/'], () => this.operand(depth)));
    const token = this.tokens[this.position++];
    return token.text === closing ? sum : unexpected(token, closing ? 'an operator or ")"' : 'an operator');
  }

  private chain(operators: readonly string[], next: () => Formula<Variable>): Formula<Variable> {
    let left = next();
    while (operators.includes(this.tokens[this.position].text)) {
      left = { kind: this.tokens[this.position++].text as Operator, left, right: next() };
    }
    return left;
  }

  private operand(depth: number): Formula<Variable> {
    const token = this.tokens[this.position++];
    const { text } = token;
    if (text === '(' || text === '-') {
      if (depth === MAX_FORMULA_DEPTH) refuse(token, `nested more than ${MAX_FORMULA_DEPTH} deep`);
      if (text === '(') return this.sumUntil(')', depth + 1);
      return { kind: '-', left: { kind: 'number', value: 0n }, right: this.operand(depth + 1) };
    }
    if (/^\d+$/.test(text)) {
      const value = BigInt(text);
      return value < NUMBER_LIMIT ? { kind: 'number', value } : refuse(token, 'the number has over 64 bits');
    }
    if (/^\d*\.\d+$/.test(text)) refuse(token, `${text} is neither a whole number nor a variable`);
    if (!/^\.?[a-z\d]/i.test(text)) unexpected(token, 'a variable, a number or "("');
    try {
      return { kind: 'variable', variable: this.resolve(text) };
    } catch (error) {
      if (error instanceof UserError) refuse(token, error.message);
      throw error;
    }
  }
}

/** Throws a UserError that names the column. So may `resolve`, and the column is added. */
export function parseFormula<Variable>(text: string, resolve: (name: string) => Variable): Formula<Variable> {
  if (text.length > MAX_FORMULA_LENGTH)
    throw new UserError(`a formula has at most ${MAX_FORMULA_LENGTH} characters`);
  const formula = new Parser(text, resolve).sumUntil('', 0);
  if (variablesOf(formula).length === 0) throw new UserError('the formula has no variable');
  return formula;
}
