import { Match } from '../framework/ascii';
import { Classification } from '../framework/protocol';

const CASE_BIT = 0x20;

export function isLetter(byte: number): boolean {
  return (byte | CASE_BIT) >= 0x61 && (byte | CASE_BIT) <= 0x7a;
}

/** A closed set of keywords, matched in any case. */
export class Words {
  /** The word of the last match, as the set spells it. */
  found = '';
  private readonly byInitial: string[][] = Array.from({ length: 32 }, () => []);

  constructor(words: string) {
    for (const word of words.split(' ')) this.byInitial[word.charCodeAt(0) & 31].push(word);
  }

  /** Whether the bytes start with one of the words, and something other than a letter follows it. */
  match(bytes: Buffer, start: number, end: number, endsWord: boolean = false): Match {
    if (start >= end) return Match.Partial;
    const words = this.byInitial[bytes[start] & 31];
    let match = Match.No;
    for (let i = 0; i < words.length; i++) {
      const word = words[i];
      const last = Math.min(end, start + word.length);
      let at = start;
      while (at < last && (bytes[at] | CASE_BIT) === (word.charCodeAt(at - start) | CASE_BIT)) at++;
      if (at === end && !(endsWord && at - start === word.length)) match = Match.Partial;
      else if (at - start === word.length && (at === end || !isLetter(bytes[at]))) {
        this.found = word;
        return Match.Yes;
      }
    }
    return match;
  }

  /** The word that a whole line starts with, or else `other`. */
  first(bytes: Buffer, start: number, end: number): string {
    return this.match(bytes, start, end, true) === Match.Yes ? this.found : 'other';
  }
}

/** How a statement may start. It serves to recognise a database connection that is joined midway. */
export const SQL_VERBS = new Words(
  'SELECT INSERT UPDATE DELETE BEGIN START COMMIT ROLLBACK SET SHOW WITH CALL',
);

export function verdictOf(match: Match, sender: Classification): Classification {
  return match === Match.Yes
    ? sender
    : match === Match.Partial
      ? Classification.Undecided
      : Classification.No;
}
