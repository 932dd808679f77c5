import type { CaptureConfig } from '../config/sections/capture';
import type { CaptureSource, CaptureStatus } from './capture-source';
import type { FrameSink } from './frame';
import { TapMerger } from './live/tap-merger';

function statusOf(first: CaptureStatus, second: CaptureStatus): CaptureStatus {
  return {
    get up() {
      return first.up && second.up;
    },
    get outages() {
      return first.outages + second.outages;
    },
    get droppedFrames() {
      return first.droppedFrames === undefined
        ? undefined
        : first.droppedFrames + (second.droppedFrames ?? 0);
    },
    get backend() {
      return first.backend;
    },
    get speedBitsPerSecond() {
      return first.speedBitsPerSecond ?? second.speedBitsPerSecond;
    },
    get promiscuous() {
      return first.promiscuous;
    },
    get mtu() {
      return first.mtu;
    },
    duplex: 'full',
    macAddress: undefined,
    bytesRead: 0,
    bytesTotal: undefined,
  };
}

/** Two interfaces that each carry one direction of a link. They are one source, so that requests meet their responses. */
export class TapSource<Port extends CaptureSource = CaptureSource> implements CaptureSource {
  readonly kind = 'interface';
  readonly status: CaptureStatus;

  constructor(
    readonly name: string,
    readonly ports: readonly [inward: Port, outward: Port],
  ) {
    this.status = statusOf(ports[0].status, ports[1].status);
  }

  async open(): Promise<void> {
    try {
      for (const port of this.ports) await port.open();
    } catch (error) {
      this.stop();
      throw error;
    }
  }

  async run(sink: FrameSink): Promise<void> {
    const merger = new TapMerger(sink);
    const runs = this.ports.map((port, direction) =>
      port.run(merger.inputs[direction]).finally(() => this.stop()),
    );
    await Promise.allSettled(runs);
    merger.flush();
    await Promise.all(runs);
  }

  async configure(config: CaptureConfig): Promise<void> {
    for (const port of this.ports) await port.configure?.(config);
  }

  stop(): void {
    for (const port of this.ports) port.stop();
  }
}
