import type { CaptureKind, CaptureSource, CaptureStatus } from '../capture/capture-source';
import type { CaptureConfig } from '../config/sections/capture';
import type { Source, SourceIdentity } from './source';

const PIPE_CHECK_MS = 100;

/** A capture and whatever measures it, on this thread or on workers. */
export interface Measurement extends SourceIdentity {
  /** Checks all that can be checked before frames flow, and rejects with a UserError. */
  open(): Promise<void>;
  /** Makes the meters that will feed this source. */
  attach(source: Source): Promise<void>;
  /** Resolves once the capture has ended or been stopped, and the tables have had every record. */
  run(): Promise<void>;
  /** If it rejects the settings, the old ones may be in force for only some of the workers. */
  configure(config: CaptureConfig): Promise<void>;
  stop(): void;
}

/** Measures on the main thread. It suits what is too small to repay a worker, and pipes, which can wait. */
export class InlineMeasurement implements Measurement {
  readonly kind: CaptureKind;
  readonly status: CaptureStatus;
  private source!: Source;

  constructor(
    private readonly capture: CaptureSource,
    readonly name: string = capture.name,
  ) {
    this.kind = capture.kind;
    this.status = capture.status;
  }

  open(): Promise<void> {
    return this.capture.open();
  }

  attach(source: Source): Promise<void> {
    this.source = source;
    return Promise.resolve();
  }

  async run(): Promise<void> {
    const { meter, meterSetUp } = this.source;
    const isPipe = this.kind === 'file' && this.status.bytesTotal === undefined;
    const watcher = isPipe && meterSetUp.isWatched ? this.flushWhenSilent() : undefined;
    try {
      await this.capture.run(meter);
    } finally {
      clearInterval(watcher);
    }
  }

  configure(): Promise<void> {
    return Promise.resolve();
  }

  stop(): void {
    this.capture.stop();
  }

  /** A pipe's clock stands still while no frame comes, and its last frames would stay unflushed. */
  private flushWhenSilent(): NodeJS.Timeout {
    let [seen, flushed] = [0, 0];
    return setInterval(() => {
      const { bytesRead } = this.status;
      if (bytesRead === seen && bytesRead !== flushed) {
        flushed = bytesRead;
        this.source.meter.flush();
      }
      seen = bytesRead;
    }, PIPE_CHECK_MS);
  }
}
