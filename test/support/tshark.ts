import { execFileSync } from 'node:child_process';
import { type Packets, toPcapng } from '../../src/synthetic';

const CHECK_CHECKSUMS = ['ip', 'tcp', 'udp'].flatMap((name) => ['-o', `${name}.check_checksum:TRUE`]);

export interface TsharkOptions {
  /** A display filter. */
  filter?: string;
  /** Further arguments, such as `-d` or `-o`. */
  args?: string[];
}

/** One row per frame that passes the filter. A field that occurs several times is joined by commas. */
export function tshark<Field extends string>(
  capture: Packets | Buffer,
  fields: readonly Field[],
  { filter = 'frame', args = [] }: TsharkOptions = {},
) {
  const columns = fields.flatMap((field) => ['-e', field]);
  // tshark reads a pipe, but not the socket that Node gives a child as its input.
  const command = ['-c', 'cat | tshark "$@"', 'tshark', '-n', '-r', '-', '-Y', filter, '-T', 'fields'];
  const output = execFileSync('sh', [...command, ...CHECK_CHECKSUMS, ...args, ...columns], {
    input: Buffer.isBuffer(capture) ? capture : toPcapng(capture, { nanoseconds: true }),
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    stdio: 'pipe',
  });
  return output
    .split('\n')
    .slice(0, -1)
    .map((line) => {
      const values = line.split('\t');
      return Object.fromEntries(fields.map((field, index) => [field, values[index]])) as Record<
        Field,
        string
      >;
    });
}

/** A time field of tshark's, in microseconds. */
export const microsOf = (secondsText: string) => Math.round(Number(secondsText) * 1e6);
