import type { CaptureStatus } from '../../capture/capture-source';

/** Keeps a source's status from those of its workers, which all watch one link but each lose frames of their own. */
export class SharedStatus {
  /** By position. */
  private readonly latest = new Map<number, CaptureStatus>();
  private retiredDrops = 0;

  constructor(private readonly status: CaptureStatus) {}

  update(position: number, reported: CaptureStatus): void {
    const { status, latest } = this;
    const newOutages = position === 0 ? reported.outages - (latest.get(position)?.outages ?? 0) : 0;
    latest.set(position, reported);
    const drops = [...latest.values()].reduce(
      (total, { droppedFrames = 0 }) => total + droppedFrames,
      this.retiredDrops,
    );
    // JSON leaves out what is undefined, and neither it nor a message keeps a Buffer as one.
    const { speedBitsPerSecond, duplex, mtu, macAddress } = reported;
    Object.assign(status, reported, {
      speedBitsPerSecond,
      duplex,
      mtu,
      macAddress: macAddress && Buffer.from(macAddress),
      outages: status.outages + newOutages,
      droppedFrames: reported.droppedFrames === undefined ? undefined : drops,
    });
  }

  retire(position: number): void {
    this.retiredDrops += this.latest.get(position)?.droppedFrames ?? 0;
    this.latest.delete(position);
    if (this.latest.size === 0) this.status.up = false;
  }
}
