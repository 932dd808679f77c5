import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { CaptureConfig } from '../config/sections/capture';
import { UserError } from '../util/errors';
import type { Logger } from '../util/logger';
import { printable } from '../util/text';
import { type CaptureSource, CaptureStatus } from './capture-source';
import type { FrameSink } from './frame';
import { knownInterfaces, linkReader } from './interfaces';
import { type Backend, type LiveHandle, reportIdle } from './live/backend';
import { chooseBackend } from './live/choose-backend';
import { isAnyInterface, type Link, type LinkReader, OPAQUE_LINK } from './live/link';
import { LiveSink } from './live/live-sink';

const WATCH_MS = 250;
const RETRY_AFTER_ERROR_MS = 2000;
const SPEED_REFRESH_MS = 60_000;

/** One opening of the interface. It ends when the name passes to a link with another index. */
interface Opening {
  readonly handle: LiveHandle;
  readonly sink: LiveSink;
  readonly linkIndex: number;
}

/** Live capture on one interface. It waits out a link that goes down or disappears. */
export class InterfaceSource implements CaptureSource {
  readonly kind = 'interface';
  readonly status = new CaptureStatus();
  private links!: LinkReader;
  private backend!: Backend;
  /** Oldest first. There is more than one only while new settings take over. */
  private readonly openings: Opening[] = [];
  private state: 'new' | 'open' | 'running' | 'stopped' = 'new';
  private drops = 0;
  private speedReadAt = -Infinity;
  private lastError = '';
  /** Reopening and reconfiguring take turns. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    readonly name: string,
    private config: CaptureConfig,
    private readonly log: Logger,
  ) {}

  async open(): Promise<void> {
    this.links = await linkReader();
    if (!this.readLink()) throw new UserError(`no interface is named ${this.label}; ${knownInterfaces()}`);
    await this.adopt(this.config, await chooseBackend(this.config.backend, this.log));
    if (this.state === 'stopped') return this.discardOpenings();
    this.state = 'open';
    if (isAnyInterface(this.name) && this.config.fanout_group !== undefined) {
      this.log.warn(
        'any is shared by flow, so traffic whose addresses this host translates can count twice or time out',
      );
    }
    if (!this.status.up) this.log.warn(`${this.label} is down; capture starts when it comes up`);
  }

  async run(sink: FrameSink): Promise<void> {
    if (this.state === 'new') await this.open();
    if (this.state !== 'open') return;
    this.state = 'running';
    const watcher = setInterval(() => this.watch(), WATCH_MS);
    try {
      while (this.state === 'running') {
        await (this.openings.length > 0 ? this.deliver(sink) : this.awaitLink(sink));
      }
    } finally {
      clearInterval(watcher);
      this.stop();
      await this.discardOpenings();
    }
  }

  /** Takes new settings without losing a frame. If they are refused, the old ones stay in force. */
  async configure(config: CaptureConfig): Promise<void> {
    if (isDeepStrictEqual({ ...config, interfaces: [] }, { ...this.config, interfaces: [] })) return;
    if (this.state === 'new' || this.state === 'stopped') {
      this.config = config;
      return;
    }
    const backend =
      config.backend === this.config.backend ? this.backend : await chooseBackend(config.backend, this.log);
    await this.inTurn(() => this.adopt(config, backend));
  }

  stop(): void {
    if (this.state === 'open') void this.discardOpenings();
    this.state = 'stopped';
    this.status.up = false;
    for (const { handle } of this.openings) handle.finish();
  }

  private get label(): string {
    return printable(this.name);
  }

  private readLink(): Link | undefined {
    return isAnyInterface(this.name) ? OPAQUE_LINK : this.links.link(this.name);
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    const result = this.turn.then(task);
    this.turn = result.catch(() => {});
    return result;
  }

  /** Opens the interface with these settings, and then retires the opening before. */
  private async adopt(config: CaptureConfig, backend: Backend): Promise<void> {
    const link = this.readLink();
    const handle = link && (await backend.open(this.name, link, config));
    if (handle?.warning) this.log.warn(`${this.label}: ${printable(handle.warning)}`);
    const previous = this.openings.at(-1);
    const sink = new LiveSink();
    // Members of one fanout group see no frame twice.
    if (previous && (config.fanout_group === undefined || config.fanout_group !== this.config.fanout_group)) {
      previous.sink.untilMs = sink.fromMs = Date.now() + 1;
    } else if (config.fanout_group !== undefined && !previous) {
      // Until it joined the group, the handle got the other members' frames too.
      sink.fromMs = Date.now() + 1;
    }
    previous?.handle.finish();
    if (handle) this.openings.push({ handle, sink, linkIndex: link.index });
    this.config = config;
    this.backend = backend;
    this.status.backend = backend.name;
    this.status.promiscuous = config.promiscuous && !isAnyInterface(this.name);
    if (this.state === 'stopped') await this.discardOpenings();
    this.watch();
  }

  private async deliver(sink: FrameSink): Promise<void> {
    const opening = this.openings[0];
    opening.sink.target = sink;
    let failure: string | undefined;
    try {
      failure = await opening.handle.run(opening.sink);
    } finally {
      this.drops += opening.handle.takeDrops();
      this.openings.shift();
    }
    this.watch(failure);
  }

  private async awaitLink(sink: FrameSink): Promise<void> {
    // A frame captured from now on is younger than this.
    reportIdle(sink, WATCH_MS);
    await sleep(WATCH_MS);
    try {
      await this.inTurn(async () => {
        const isWanted = this.state === 'running' && this.openings.length === 0;
        if (isWanted && this.readLink()?.enabled) await this.adopt(this.config, this.backend);
      });
      this.lastError = '';
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (error.message !== this.lastError) this.log.error(error.message);
      this.lastError = error.message;
      await sleep(RETRY_AFTER_ERROR_MS);
    }
  }

  private async discardOpenings(): Promise<void> {
    for (const { handle, sink } of this.openings.splice(0)) {
      handle.finish();
      await handle.run(sink);
    }
  }

  /** Brings the status up to date. An open handle outlasts a link that is merely down, and misses nothing. */
  private watch(failure?: string): void {
    const { status } = this;
    for (const { handle } of this.openings) this.drops += handle.takeDrops();
    status.droppedFrames = this.backend.countsDrops ? this.drops : undefined;
    if (this.state === 'stopped') return;

    const link = this.readLink();
    const opening = this.openings.at(-1);
    const isAttached = link !== undefined && link.index === opening?.linkIndex;
    if (isAttached) opening.sink.setOwnMac(link.macAddress);
    else opening?.handle.finish();

    const up = isAttached && link.up;
    if (up !== status.up) this.changeState(up, link, failure);
    if (!link) return;
    status.mtu = link.mtu;
    status.macAddress = link.macAddress;
    if (up && performance.now() - this.speedReadAt > SPEED_REFRESH_MS) {
      ({ speedBitsPerSecond: status.speedBitsPerSecond, duplex: status.duplex } = this.links.speed(
        this.name,
      ));
      this.speedReadAt = performance.now();
    }
  }

  private changeState(up: boolean, link: Link | undefined, failure = 'it was made anew'): void {
    this.status.up = up;
    this.speedReadAt = -Infinity;
    if (up) {
      if (this.state !== 'new') this.log.info(`${this.label} is up; capturing`);
      return;
    }
    this.status.outages++;
    const event = !link ? 'has disappeared' : link.up ? `was lost (${printable(failure)})` : 'is down';
    this.log.warn(`${this.label} ${event}; capture resumes when it is back`);
  }
}
