import { availableParallelism } from 'node:os';
import type { CaptureStatus } from '../../capture/capture-source';
import type { FileSource } from '../../capture/file-source';
import { isStdin } from '../../capture/input/open-input';
import type { CaptureConfig } from '../../config/sections/capture';
import type { Logger } from '../../util/logger';
import { InlineMeasurement, type Measurement } from '../measurement';
import type { Source } from '../source';
import { ThreadedMeasurement } from './threaded-measurement';

/** A smaller file is read in less time than a second thread saves, as that takes about 0.1 s to start. */
const WORTH_A_THREAD_BYTES = 32 * 2 ** 20;

/** Measures files wherever that is faster. Their worker starts only when their turn has come. */
export class FileMeasurement implements Measurement {
  readonly kind = 'file';
  readonly status: CaptureStatus;
  private chosen: Measurement;

  constructor(
    private readonly files: FileSource,
    readonly name: string,
    private readonly config: CaptureConfig,
    private readonly log: Logger,
  ) {
    this.status = files.status;
    this.chosen = new InlineMeasurement(files);
  }

  open(): Promise<void> {
    return this.files.open();
  }

  async attach(source: Source): Promise<void> {
    if (this.isWorthAThread()) {
      const { files, name, config, log, status } = this;
      this.chosen = new ThreadedMeasurement({ paths: files.paths }, name, config, log, status);
      await this.chosen.open();
    }
    await this.chosen.attach(source);
  }

  run(): Promise<void> {
    return this.chosen.run();
  }

  configure(): Promise<void> {
    return Promise.resolve();
  }

  stop(): void {
    this.chosen.stop();
  }

  private isWorthAThread(): boolean {
    const { bytesTotal, up } = this.status;
    if (bytesTotal === undefined || !up || this.files.paths.some(isStdin)) return false;
    return (
      this.config.workers !== undefined || (bytesTotal >= WORTH_A_THREAD_BYTES && availableParallelism() > 1)
    );
  }
}
