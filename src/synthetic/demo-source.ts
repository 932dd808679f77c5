import { setTimeout as sleep } from 'node:timers/promises';
import { type CaptureSource, CaptureStatus } from '../capture/capture-source';
import type { FrameSink } from '../capture/frame';
import { type Micros, Time } from '../util/time';
import { DemoStory } from './demo/story';
import { feed } from './feed';
import { timestampOf } from './packet';

const TICK_MILLISECONDS = 100;
/** A longer gap is a suspended machine or a reset clock. The story then resumes where it was. */
const LONGEST_GAP: Micros = 5 * Time.Second;

/** Plays the demo's story in real time. Its frames never reach a network. */
export class DemoSource implements CaptureSource {
  readonly name = 'demo';
  readonly kind = 'demo';
  readonly status = new CaptureStatus();
  private stopped = false;

  constructor() {
    this.status.backend = 'demo';
    this.status.speedBitsPerSecond = 10_000_000;
    this.status.duplex = 'full';
    this.status.mtu = 1500;
  }

  open(): Promise<void> {
    this.status.up = true;
    return Promise.resolve();
  }

  async run(sink: FrameSink): Promise<void> {
    const story = new DemoStory();
    let startSeconds = Math.floor(Date.now() / 1000);
    let played: Micros = 0;
    while (!this.stopped) {
      const elapsed = Date.now() * Time.Millisecond - startSeconds * Time.Second;
      if (elapsed < played || elapsed > played + LONGEST_GAP) {
        startSeconds += Math.floor((elapsed - played) / Time.Second);
      } else {
        played = elapsed;
        feed(story.until(played), sink, { startSeconds });
        sink.idle(...timestampOf(played, startSeconds));
      }
      await sleep(TICK_MILLISECONDS);
    }
  }

  stop(): void {
    this.stopped = true;
    this.status.up = false;
  }
}
