import { numberOfName } from '../../rmon2/protocol-entry';
import type { ApmApplication } from './measurement';

/** Above every protocolDirLocalIndex. The rest comes from a hash, so that no restart moves an index. */
const LOWEST = 2_000_000_000;

export type Indexes = Pick<ApmApplication, 'localIndex' | 'indexAfterRestart'>;

function firstFree(from: number, taken: ReadonlySet<number>): number {
  let index = from;
  while (taken.has(index)) index++;
  return index;
}

/** Numbers the filters and the user's applications. RFC 3729 forbids using a number again until a restart. */
export class OwnIndexes {
  private readonly used = new Set<number>();

  /** With `localIndex`, for one that comes back from a pause and keeps its number. */
  assign(identity: string, others: readonly Indexes[], localIndex?: number): Indexes {
    const taken = new Set(others.map((other) => other.indexAfterRestart));
    const indexAfterRestart = firstFree(LOWEST + numberOfName(identity), taken);
    localIndex ??= firstFree(indexAfterRestart, this.used);
    this.used.add(localIndex);
    return { localIndex, indexAfterRestart };
  }
}
