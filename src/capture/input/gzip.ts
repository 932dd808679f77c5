import { createGunzip, type Gunzip } from 'node:zlib';
import { codeOf, messageOf } from '../../util/errors';
import { StreamInput } from './byte-input';
import { CutOffError, invalidData } from './compression';

const CHUNK_BYTES = 262_144;

/** Ends only after the last write is through: zlib drops the output of a last write that is cut short. */
async function feed(gunzip: Gunzip, chunks: AsyncIterable<Buffer>): Promise<void> {
  for await (const chunk of chunks) {
    if (gunzip.destroyed) return;
    await new Promise((resolve) => gunzip.write(chunk, resolve));
  }
  gunzip.end();
}

export async function* gzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Uint8Array, void> {
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  const output = new StreamInput(gunzip);
  feed(gunzip, chunks).catch((error: Error) => gunzip.destroy(error));
  try {
    for (let chunk = await output.next(); chunk; chunk = await output.next()) yield chunk;
  } catch (error) {
    if (codeOf(error) === 'Z_BUF_ERROR') throw new CutOffError('gzip');
    throw codeOf(error)?.startsWith('Z_') ? invalidData('gzip', messageOf(error)) : error;
  } finally {
    await output.close();
  }
}
