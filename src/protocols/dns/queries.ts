import type { Chunk } from '../../flows/listener';
import { RequestIndex } from '../framework/request-index';
import type { TrackedTransaction } from '../framework/tracked-transaction';
import type { Transaction } from '../framework/transaction';
import { Dns, nameAt, questionName } from './message';

const SLOTS = 4096;
/** A longer name gets its string at once, as does any while the slots are full. */
const SLOT_LENGTH = 128;
/** A query's `parserNote` is its slot, counted from 1. */
const NO_SLOT = 0;

/**
 * The queries that await an answer. One that never gets it must still show its name, but a string for each
 * would cost more than the rest of the parser. So their bytes wait in slots, and few are ever read.
 */
export class Queries extends RequestIndex<number> {
  private readonly bytes = Buffer.alloc((SLOTS + 1) * SLOT_LENGTH);
  private readonly view = new DataView(this.bytes.buffer);
  private readonly free = Array.from({ length: SLOTS }, (_, position) => position + 1);

  /** `type` is the position of the question's type, which follows the name. */
  keepName(query: Transaction, { bytes, view, start, end }: Chunk, type: number): void {
    const name = start + Dns.HeaderLength;
    // The last word of the copy may reach into the type and the class.
    const fits = type > name && type - name <= SLOT_LENGTH && type + 4 <= end;
    const slot = fits ? this.free.pop() : undefined;
    if (slot === undefined) {
      query.target = questionName(bytes, start, end);
      return;
    }
    query.parserNote = slot;
    for (let at = 0; name + at < type; at += 4)
      this.view.setInt32(slot * SLOT_LENGTH + at, view.getInt32(name + at, true), true);
  }

  override release(query: TrackedTransaction): void {
    super.release(query);
    if (query.parserNote === NO_SLOT) return;
    const start = query.parserNote * SLOT_LENGTH;
    if (!query.responded) query.target = nameAt(this.bytes, start, start + SLOT_LENGTH);
    this.free.push(query.parserNote);
  }
}
