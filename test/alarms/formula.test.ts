import fc from 'fast-check';
import { evaluate } from '../../src/alarms/sampling/formula';
import { parseFormula } from '../../src/alarms/sampling/formula-parser';
import { UserError } from '../../src/util/errors';

const VALUES: Record<string, bigint> = {
  'a.1': 7n,
  'zero.0': 0n,
  '.1.3.6.1': 2n ** 60n,
  '1.3.6.2': 3n,
  'RMON-MIB::b.2': 2n,
};
const parse = (text: string) => parseFormula(text, (name) => name);

test.each([
  ['a.1 + 2 * 3', 13n],
  ['(a.1 + 2) * 3', 27n],
  ['a.1 - 2 - 3', 2n],
  ['100 / a.1 / 2', 7n],
  ['a.1 * 100 / 1.3.6.2', 233n],
  ['-a.1 / 2', -3n],
  ['a.1/(1-1.3.6.2)', -3n],
  ['a.1-RMON-MIB::b.2', 5n],
  ['.1.3.6.1*1024+1', 2n ** 70n + 1n],
  ['1 + a.1 / zero.0', undefined],
])('%s gives %s', (text, expected) => {
  expect(evaluate(parse(text), (name) => VALUES[name])).toBe(expected);
});

test.each([
  ['a.1 +', 'column 6: expected a variable, a number or "(", but the formula ends'],
  ['(a.1 + 2', 'column 9: expected an operator or ")", but the formula ends'],
  ['a.1 2', 'column 5: expected an operator, but found "2"'],
  ['a.1 ** 2', 'column 6: expected a variable'],
  ['a.1; process.exit()', 'column 4: expected an operator, but found ";"'],
  ['a.1 * 0.5', 'column 7: 0.5 is neither a whole number nor a variable'],
  ['a.1 * 18446744073709551616', 'column 7: the number has over 64 bits'],
  [`${'('.repeat(17)}a.1${')'.repeat(17)}`, 'column 17: nested more than 16 deep'],
  ['a.1+'.repeat(256) + '1', 'at most 1024 characters'],
  ['1 + 2', 'no variable'],
])('%s is refused', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test('any text either parses or is refused with a reason', () => {
  const piece = fc.constantFrom('a.1', '1', '.', '(', ')', '-', '+', '*', '/', ' ', '::', 'é', '\0');
  const outcome = (pieces: string[]) => {
    try {
      return typeof parse(pieces.join('')) === 'object';
    } catch (error) {
      return error instanceof UserError;
    }
  };
  expect(
    fc.check(fc.property(fc.array(piece, { maxLength: 12 }), outcome), { seed: 1, numRuns: 2000 })
      .counterexample,
  ).toBeNull();
});
