export interface Linked<T> {
  older: T | undefined;
  newer: T | undefined;
}

/** A queue whose members hold the links, so that any of them can leave at once. Each is in one at most. */
export class LinkedList<T extends Linked<T>> {
  oldest: T | undefined = undefined;
  newest: T | undefined = undefined;

  add(member: T): void {
    member.older = this.newest;
    if (this.newest) this.newest.newer = member;
    else this.oldest = member;
    this.newest = member;
  }

  remove(member: T): void {
    const { older, newer } = member;
    if (older) older.newer = newer;
    else this.oldest = newer;
    if (newer) newer.older = older;
    else this.newest = older;
    member.older = member.newer = undefined;
  }

  renew(member: T): void {
    if (this.newest === member) return;
    this.remove(member);
    this.add(member);
  }
}
