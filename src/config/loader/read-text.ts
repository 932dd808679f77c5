import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { codeOf, messageOf, UserError } from '../../util/errors';
import { printable } from '../../util/text';

const MAX_BYTES = 1_048_576;
const READ_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  EACCES: 'permission denied',
  EISDIR: 'it is a directory',
};

/** Reads a settings, key or certificate file. Stops at the size limit, so an endless device is refused too. */
export async function readSmallFile(path: string): Promise<Buffer> {
  const name = printable(path);
  const bytes = await buffer(createReadStream(path, { end: MAX_BYTES })).catch((error: unknown) => {
    const cause = READ_FAULTS[codeOf(error) ?? ''] ?? printable(messageOf(error));
    throw new UserError(`cannot read ${name}: ${cause}`);
  });
  if (bytes.length > MAX_BYTES) throw new UserError(`${name} is larger than the limit of 1 MiB`);
  return bytes;
}

/** Without a byte-order mark, UTF-16 shows by the zero half of its first, ASCII, character. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return 'utf-8';
}

function isWellFormed(bytes: Buffer, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** A file's text with `\n` line ends, whether it was saved as UTF-8 or UTF-16. */
export async function readText(path: string): Promise<string> {
  const bytes = await readSmallFile(path);
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding)
    .decode(bytes)
    .replace(/^\ufeff+/, '')
    .replace(/\r{1,2}\n|\r/g, '\n');
  const refuse = (offset: number, fault: string): never => {
    const line = text.slice(0, offset).split('\n').length;
    throw new UserError(`${printable(path)}:${line}: ${fault}; save the file as UTF-8 text`);
  };
  if (!isWellFormed(bytes, encoding)) refuse(text.indexOf('\ufffd'), `not valid ${encoding.toUpperCase()}`);
  const control = text.search(/[^\P{Cc}\t\n]/u);
  if (control >= 0) refuse(control, 'holds a control character');
  return text;
}
