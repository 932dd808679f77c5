import { ReadableStream } from 'node:stream/web';
import { XzReadableStream } from 'xz-decompress';
import { messageOf } from '../../util/errors';
import { CutOffError, invalidData, UnsupportedError } from './compression';

const FOOTER_MAGIC = Buffer.from('YZ');

/** XZ Embedded's `enum xz_ret`, which the library passes on only in its message. */
const enum Status {
  UnsupportedCheck = 2,
  MemoryLimit = 4,
  UnsupportedOptions = 6,
  NoProgress = 8,
}

function faultOf(error: unknown): unknown {
  const status = /error code (\d+)/.exec(messageOf(error))?.[1];
  if (status === undefined) return error;
  switch (Number(status)) {
    case Status.NoProgress:
      return new CutOffError('xz');
    case Status.MemoryLimit:
      return new UnsupportedError('an xz dictionary of over 64 MiB', 'xz -dc');
    case Status.UnsupportedCheck:
    case Status.UnsupportedOptions:
      return new UnsupportedError('an xz filter or check that is not supported', 'xz -dc');
    default:
      return invalidData('xz', `error ${status}`);
  }
}

/** The library drops what follows a stream's end in the same piece, so a piece ends wherever a stream may. */
async function* piecesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  for await (const chunk of chunks) {
    // The magic may have begun in the chunk before.
    let start = chunk[0] === FOOTER_MAGIC[1] ? 1 : 0;
    if (start > 0) yield chunk.subarray(0, start);
    while (start < chunk.length) {
      const found = chunk.indexOf(FOOTER_MAGIC, start);
      const end = found < 0 ? chunk.length : found + FOOTER_MAGIC.length;
      yield chunk.subarray(start, end);
      start = end;
    }
  }
}

function streamOf(first: Buffer, rest: AsyncIterator<Buffer, void>): ReadableStream<Uint8Array> {
  return new ReadableStream<Uint8Array>(
    {
      start: (controller) => controller.enqueue(first),
      async pull(controller) {
        const { done, value } = await rest.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
    },
    // A piece that was read ahead might be the next stream's.
    { highWaterMark: 0 },
  );
}

/** A file is any number of streams, with zeros between them. */
export async function* xz(chunks: AsyncIterable<Buffer>): AsyncGenerator<Uint8Array, void> {
  const pieces = piecesOf(chunks);
  try {
    for await (const piece of pieces) {
      const start = piece.findIndex((byte) => byte !== 0);
      if (start >= 0) yield* new XzReadableStream(streamOf(piece.subarray(start), pieces));
    }
  } catch (error) {
    throw faultOf(error);
  }
}
