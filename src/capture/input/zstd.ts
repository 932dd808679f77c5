import { Decompress } from 'fzstd';
import { messageOf } from '../../util/errors';
import { CutOffError, invalidData, UnsupportedError } from './compression';

/** fzstd decodes all that it is given at once, and 4 bytes can stand for 128 KiB. So this yields 16 MiB at most. */
const SLICE_BYTES = 512;
/** The zstd program's own default limit. */
const MOST_WINDOW_BYTES = 128 * 2 ** 20;
const UNEXPECTED_END = 5;

/** fzstd has no setting for the limit, and does not document where it keeps the window. */
interface Internals {
  readonly s: { readonly w: Uint8Array };
}

function faultOf(error: unknown): Error {
  if (error instanceof UnsupportedError) return error;
  const isCutOff = (error as { code?: number }).code === UNEXPECTED_END;
  return isCutOff ? new CutOffError('zstd') : invalidData('zstd', messageOf(error));
}

export async function* zstd(chunks: AsyncIterable<Buffer>): AsyncGenerator<Uint8Array, void> {
  const blocks: Uint8Array[] = [];
  const decoder = new Decompress((block) => {
    if (block.length === 0) return;
    // The window takes no memory until the first block has been handed over.
    if ((decoder as unknown as Internals).s.w.length > MOST_WINDOW_BYTES)
      throw new UnsupportedError('a zstd window of over 128 MiB', 'zstd -dc --long=31');
    blocks.push(block);
  });

  function* decode(slice: Buffer, isLast: boolean): Generator<Uint8Array> {
    let fault: Error | undefined;
    try {
      decoder.push(slice, isLast);
    } catch (error) {
      fault = faultOf(error);
    }
    yield* blocks.splice(0);
    if (fault) throw fault;
  }

  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += SLICE_BYTES)
      for (const block of decode(chunk.subarray(at, at + SLICE_BYTES), false)) yield block;
  yield* decode(Buffer.alloc(0), true);
}
