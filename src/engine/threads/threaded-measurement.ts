import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CapturePlan } from '../../capture/capture-plan';
import { type CaptureKind, CaptureStatus } from '../../capture/capture-source';
import { keepLibrariesLoaded } from '../../capture/live/open-handles';
import type { CaptureConfig } from '../../config/sections/capture';
import { RecordQueue } from '../../records/queue';
import { messageOf, UserError } from '../../util/errors';
import type { Logger } from '../../util/logger';
import type { Measurement } from '../measurement';
import { settingsToJson } from '../meter-settings';
import type { Source } from '../source';
import { MeterThread, WorkerDied } from './meter-thread';
import { Lane, RecordMerger } from './record-merger';
import { SharedStatus } from './shared-status';

const enum QueueBytes {
  /** Holds some seconds of a busy link's records, while the main thread does something else. */
  Live = 48 * 2 ** 20,
  /** A file can wait. */
  File = 8 * 2 ** 20,
}

/** Keeps a worker that dies of every frame from taking the machine. */
const RESTART_DELAY_MS = 1000;

/** Measures on worker threads. Those of an interface share its frames, and are replaced when they die. */
export class ThreadedMeasurement implements Measurement {
  readonly kind: CaptureKind;
  private readonly workers: number;
  /** By position. */
  private readonly threads: MeterThread[] = [];
  private readonly lanes: Lane[] = [];
  private readonly merger = new RecordMerger();
  private readonly sharedStatus: SharedStatus;
  private readonly ownFanoutGroup = randomInt(65_536);
  private source!: Source;
  private state: 'new' | 'running' | 'stopped' = 'new';

  constructor(
    private readonly plan: CapturePlan,
    readonly name: string,
    private config: CaptureConfig,
    private readonly log: Logger,
    readonly status: CaptureStatus = new CaptureStatus(),
  ) {
    this.kind = 'paths' in plan ? 'file' : 'interface';
    this.workers = this.kind === 'file' ? 1 : (config.workers ?? 1);
    this.sharedStatus = new SharedStatus(status);
  }

  /** One after another, so that the workers have the same places in the fanout groups of a tap's two ports. */
  async open(): Promise<void> {
    for (let position = 0; position < this.workers; position++) await this.openWorker(position);
  }

  async attach(source: Source): Promise<void> {
    this.source = source;
    source.onSettings = (settings) => {
      for (const thread of this.threads) thread.tell('configure', settingsToJson(settings));
    };
    source.frameTaps.onChange = () => {
      for (const { queue } of this.lanes) queue.wantsFrames = source.frameTaps.areWanted;
    };
    await Promise.all(this.threads.map((_, position) => this.attachWorker(position)));
  }

  async run(): Promise<void> {
    if (this.state !== 'new') return;
    this.state = 'running';
    await Promise.all(this.threads.map((_, position) => this.keepRunning(position)));
  }

  async configure(config: CaptureConfig): Promise<void> {
    if (this.kind === 'file') return;
    for (const thread of this.threads) {
      await thread.call('configureCapture', this.workerConfig(config)).catch((error: unknown) => {
        // Its successor will start with the new settings.
        if (!(error instanceof WorkerDied)) throw error;
      });
    }
    this.config = config;
  }

  stop(): void {
    for (const thread of this.threads) {
      if (this.state === 'running') thread.tell('stop');
      else void thread.close();
    }
    this.state = 'stopped';
  }

  private workerConfig(config: CaptureConfig): CaptureConfig {
    const fanoutGroup = config.fanout_group ?? (this.workers > 1 ? this.ownFanoutGroup : undefined);
    // Their number holds until a restart, and a changed one must not make them reopen the interface.
    return { ...config, workers: this.workers, fanout_group: fanoutGroup };
  }

  private async openWorker(position: number): Promise<void> {
    // What a worker says of its link, they all would.
    const log = position === 0 ? this.log : { info: () => {}, warn: () => {}, error: () => {} };
    const thread = (this.threads[position] = new MeterThread(log, () => this.merger.read()));
    if (this.kind === 'interface') await keepLibrariesLoaded();
    this.sharedStatus.update(position, await thread.call('open', this.plan, this.workerConfig(this.config)));
  }

  private async attachWorker(position: number): Promise<void> {
    const { source } = this;
    const queue = RecordQueue.create(this.kind === 'file' ? QueueBytes.File : QueueBytes.Live);
    const inlet = source.openInlet(position, this.workers);
    const lane = (this.lanes[position] = new Lane(queue, source.readerOf(queue.ring, inlet), inlet));
    queue.wantsFrames = source.frameTaps.areWanted;
    inlet.onCaptureStatus = (status) => this.sharedStatus.update(position, status);
    this.merger.add(lane);
    await this.threads[position].call(
      'attach',
      source.meterSetUp,
      settingsToJson(source.meterSettings),
      queue.memory,
    );
  }

  private async keepRunning(position: number): Promise<void> {
    for (let isFirst = true; this.state === 'running'; isFirst = false) {
      try {
        if (!isFirst) await this.restart(position);
        if (this.state === 'running') await this.threads[position].call('run');
        this.merger.remove(this.lanes[position]);
        return;
      } catch (error) {
        if (this.kind === 'file' || !(error instanceof WorkerDied || error instanceof UserError)) throw error;
        this.log.error(`${this.name}: a worker thread failed, and another will start: ${messageOf(error)}`);
        this.retire(position);
      } finally {
        await this.threads[position].close();
        this.merger.read();
      }
      await sleep(RESTART_DELAY_MS);
    }
  }

  private async restart(position: number): Promise<void> {
    await this.openWorker(position);
    await this.attachWorker(position);
    this.source.workerRestarts++;
  }

  /** Keeps all that a dead worker had sent, so that no counter falls. */
  private retire(position: number): void {
    const lane = this.lanes[position];
    if (this.merger.has(lane)) {
      this.merger.remove(lane);
      this.source.closeInlet(lane.inlet);
    }
    this.sharedStatus.retire(position);
  }
}
