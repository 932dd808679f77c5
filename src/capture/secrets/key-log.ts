// The SSLKEYLOGFILE format: each line is a label, a ClientHello's random and a secret, the last two in hex.
import { SECRET_LABELS, type TlsSecret } from '../../util/tls-secret';

export interface KeyLogListener {
  secret?(secret: TlsSecret): void;
  /** `fault` continues a sentence about the log, and never quotes it. */
  fault?(fault: string): void;
}

/** Of a line, so many characters are kept. Those of the labels that we use have under 200. */
const LONGEST_LINE = 1024;
/** A file that is something else must not flood the log. */
const MOST_FAULTS = 20;

const RANDOM_DIGITS = 64;
/** SHA-256 and SHA-384. The master secret of TLS 1.2 is always the longer. */
const SECRET_DIGITS: readonly number[] = [64, 96];
/** Logs also hold secrets that we have no use for, such as EXPORTER_SECRET. */
const OTHER_LABEL = /_SECRET(_\d+)?$|^(RSA|ECH_CONFIG|PMS_CLIENT_RANDOM)$/i;
const ENTRY = /^(\w+)[ \t]+([\da-f]+)[ \t]+([\da-f]+)$/i;

const BYTE_ORDER_MARKS = /\xef\xbb\xbf|\xff\xfe|\xfe\xff/g;

function fromHex(digits: string): string {
  return Buffer.from(digits, 'hex').toString('latin1');
}

/** Reads a key log that comes in pieces, cut anywhere. */
export class KeyLogParser {
  private partial = '';
  private endedInReturn = false;
  private lines = 0;
  private faults = 0;

  constructor(private readonly listener: KeyLogListener) {}

  write(bytes: Buffer): void {
    // Zeros are the upper halves of UTF-16, or the hole in a file that was emptied under its writer.
    const text = bytes.toString('latin1').replaceAll('\0', '');
    if (text === '') return;
    const lines = text.slice(this.endedInReturn && text.startsWith('\n') ? 1 : 0).split(/\r{0,2}\n|\r/);
    this.endedInReturn = text.endsWith('\r');
    lines[0] = this.partial + lines[0];
    this.partial = lines.pop()!.slice(0, LONGEST_LINE);
    for (const line of lines) this.endLine(line.slice(0, LONGEST_LINE));
  }

  /** The last line may be whole and lack only its end, or be half written. If it reads well, it holds for now. */
  pause(): void {
    this.read(this.partial);
  }

  end(): void {
    this.endLine(this.partial);
    this.partial = '';
  }

  private endLine(line: string): void {
    this.lines++;
    if (this.read(line) || ++this.faults > MOST_FAULTS) return;
    const rest = this.faults === MOST_FAULTS ? '; further bad lines are not reported' : '';
    this.listener.fault?.(`line ${this.lines} is not a TLS secret, and is skipped${rest}`);
  }

  /** False for a bad line. */
  private read(line: string): boolean {
    const text = line.replace(BYTE_ORDER_MARKS, '').trim();
    if (text === '' || text.startsWith('#')) return true;
    const [, name, random, value] = ENTRY.exec(text) ?? [];
    if (name === undefined) return false;
    const label = SECRET_LABELS.find((known) => known === name.toUpperCase());
    if (!label) return OTHER_LABEL.test(name);
    if (random.length !== RANDOM_DIGITS || !SECRET_DIGITS.includes(value.length)) return false;
    if (label === 'CLIENT_RANDOM' && value.length !== SECRET_DIGITS[1]) return false;
    this.listener.secret?.({ label, clientRandom: fromHex(random), value: fromHex(value) });
    return true;
  }
}
