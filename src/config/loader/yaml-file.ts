import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  visit,
} from 'yaml';
import { UserError } from '../../util/errors';
import { type KeyPath, showKey } from './key-path';

const MAX_ALIAS_USES = 1000;
const MAX_DEPTH = 64;
const QUOTE_HINT = 'put a value that starts with a sign such as * ! & @ % | > ` in quotes';
const INDENT_HINT = 'check the indentation, and put a value that contains ": " in quotes';
const TOO_DEEP = 'nested too deeply';
const NO_BREAK_SPACE = 'a no-break space, as pasted from a web page, stands where YAML needs a plain one';

/** Our own words, because the parser's can quote the file, and the file holds secrets. */
const SYNTAX_FAULTS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'unknown escape after a backslash; use single quotes',
  BAD_INDENT: 'wrong indentation, or a bracket that is not closed',
  BAD_SCALAR_START: QUOTE_HINT,
  BLOCK_AS_IMPLICIT_KEY: INDENT_HINT,
  MISSING_CHAR: 'a closing quote, a bracket, a comma, a dash or a colon is missing',
  MULTILINE_IMPLICIT_KEY: 'a key needs a colon and a space after it',
  MULTIPLE_DOCS: 'a second document starts here; remove the ---',
  RESOURCE_EXHAUSTION: TOO_DEEP,
  TAB_AS_INDENT: 'indent with spaces, not tabs',
  TAG_RESOLVE_FAILED: QUOTE_HINT,
};

/** A parsed YAML file that remembers where each key stands. */
export class YamlFile {
  readonly data: unknown;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    private readonly name: string,
    text: string,
  ) {
    // The parser's own search for duplicate keys is quadratic.
    const options = { lineCounter: this.lines, merge: true, prettyErrors: false, uniqueKeys: false };
    this.document = parseDocument(text, { ...options, logLevel: 'error' });
    const [fault] = [...this.document.errors, ...this.document.warnings];
    if (fault) {
      const line = text.split('\n')[this.lines.linePos(fault.pos[0]).line - 1];
      const cause = line.includes('\u00a0') ? NO_BREAK_SPACE : SYNTAX_FAULTS[fault.code];
      this.refuse(fault.pos[0], `invalid YAML: ${cause ?? 'unexpected text'}`);
    }
    this.checkStructure();
    try {
      this.data = this.document.toJS({ maxAliasCount: MAX_ALIAS_USES });
    } catch (error) {
      const cause = /alias count/.test(String(error))
        ? `aliases expand more than ${MAX_ALIAS_USES} times`
        : '<< can only merge a mapping';
      throw new UserError(`${name}: ${cause}`);
    }
  }

  /** The line of the key, or of the nearest enclosing one that the file has. */
  lineOf(path: KeyPath): number {
    let node: unknown = this.document.contents;
    let found = node;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      if (isMap(node)) {
        const pair = node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key));
        found = pair?.key ?? found;
        node = pair?.value;
      } else {
        node = isSeq(node) ? node.items[Number(key)] : undefined;
        found = node ?? found;
      }
    }
    return this.lines.linePos(offsetOf(found)).line;
  }

  private checkStructure(): void {
    const anchors = new Set<string>();
    visit(this.document, {
      Node: (_, node, ancestors) => {
        if (ancestors.length > MAX_DEPTH) this.refuse(offsetOf(node), TOO_DEEP);
        if (isAlias(node) && !anchors.has(node.source)) {
          this.refuse(offsetOf(node), `an alias without an anchor; ${QUOTE_HINT}`);
        }
        if (node.anchor) anchors.add(node.anchor);
        this.checkKeys(node);
      },
    });
  }

  private checkKeys(node: Node): void {
    if (!isMap(node)) return;
    const seen = new Map<string, number>();
    for (const { key, value } of node.items) {
      const offset = offsetOf(key ?? node);
      if (!isScalar(key)) this.refuse(offset, 'a key must be plain text; put a value with {{ }} in quotes');
      // As in { name: se,cret }, where the "key" is the rest of a value and must not be shown.
      if (value === null) this.refuse(offset, 'expected "key: value"; put a value with a comma in quotes');
      const name = String(key.source ?? key.value);
      if (key.type === 'PLAIN' && /^\u00a0|[:-]\u00a0/.test(name)) this.refuse(offset, NO_BREAK_SPACE);
      const first = seen.get(name);
      if (first !== undefined) {
        this.refuse(offset, `${showKey(name)} is already set on line ${this.lines.linePos(first).line}`);
      }
      seen.set(name, offset);
    }
  }

  private refuse(offset: number, fault: string): never {
    throw new UserError(`${this.name}:${this.lines.linePos(offset).line}: ${fault}`);
  }
}

function offsetOf(node: unknown): number {
  return (isNode(node) && node.range?.[0]) || 0;
}
