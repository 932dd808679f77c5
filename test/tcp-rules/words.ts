import { ms } from '../../src/synthetic';

const NUMBER = String.raw`\d+(?:\.\d+)?`;

/** The words of one line of a script, taken from left to right. Each method throws if the next is not its kind. */
export class Words {
  private readonly left: string[];

  constructor(line: string) {
    this.left = line.replace(/#.*/, '').match(/\S+/g) ?? [];
  }

  get next(): string | undefined {
    return this.left[0];
  }

  /** Takes the next word only if it is this one. */
  skip(word: string) {
    return this.next === word && this.left.shift() !== undefined;
  }

  matching(pattern: string, what: string) {
    const word = this.left.shift();
    if (word !== undefined && new RegExp(`^(?:${pattern})$`).test(word)) return word;
    throw new Error(
      `expected ${what}, but found ${word === undefined ? 'the end of the line' : `"${word}"`}`,
    );
  }

  oneOf<Choice extends string>(choices: readonly Choice[]) {
    return this.matching(choices.join('|'), choices.join(' or ')) as Choice;
  }

  count(most = 2 ** 32 - 1) {
    const count = Number(this.matching(String.raw`\d+`, 'a whole number'));
    if (count > most) throw new Error(`${count} is more than ${most}`);
    return count;
  }

  /** Milliseconds, or a sum of them such as 1300-1050+20, in microseconds. */
  time() {
    const sum = this.matching(`${NUMBER}(?:[+-]${NUMBER})*`, 'a time in milliseconds');
    return Math.round(ms(sum.split(/(?=[+-])/).reduce((total, term) => total + Number(term), 0)));
  }

  range() {
    const [start, end] = this.matching(String.raw`\d+:\d+`, 'a range such as 1:101')
      .split(':')
      .map(Number);
    if (end < start) throw new Error(`${start}:${end} ends before it starts`);
    return [start, end] as const;
  }

  end() {
    if (this.next !== undefined) throw new Error(`"${this.next}" is not expected here`);
  }
}
