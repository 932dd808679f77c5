/** Joins channels to RMON's event table, which is kept with the alarms. Get it with `probe.shared`. */
export class EventBus {
  /**
   * Generates the event with this index, and says whether there is one. The event table sets this.
   * It is called from the frame path, for every frame of a channel that is always ready.
   */
  generate: (eventIndex: number, cause: string) => boolean = () => false;
  private readonly listeners: ((eventIndex: number) => void)[] = [];

  onGenerated(listener: (eventIndex: number) => void): void {
    this.listeners.push(listener);
  }

  /** The event table calls this for each event that it generates, whatever the cause. */
  announce(eventIndex: number): void {
    for (const listener of this.listeners) listener(eventIndex);
  }
}
