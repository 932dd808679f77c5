/**
 * Numbers the messages that a channel publishes, as the broker does in its confirms. Joined midway, the count
 * may be too low, and each confirm that shows this raises it.
 */
export class Confirms {
  private published = 0;
  /** No message up to this one is waiting. */
  private settled = 0;

  constructor(private readonly channel: number) {}

  /** The id of the next message's transaction. The channel's own number is left for its other requests. */
  publish(): number {
    return this.idOf(++this.published);
  }

  hasPublished(tag: number): boolean {
    return tag <= this.published;
  }

  /** The ids that a confirm is for. */
  confirm(tag: number, multiple: boolean): number[] {
    const ids = [];
    if (!multiple && tag > this.settled + 1) return [this.idOf(tag)];
    while (this.settled < Math.min(tag, this.published)) ids.push(this.idOf(++this.settled));
    return ids;
  }

  /** Counts on from `tag`, and returns the ids that may have been waiting. */
  restartAt(tag: number): number[] {
    const ids = this.confirm(this.published, true);
    this.published = this.settled = tag;
    return ids;
  }

  private idOf(tag: number): number {
    return tag * 65_536 + this.channel;
  }
}
