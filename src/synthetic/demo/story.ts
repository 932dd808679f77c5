import { type Micros, Time } from '../../util/time';
import type { Packet } from '../packet';
import { Random } from '../random';
import { Scenario } from '../scenario';
import { CALL_ACTIVITIES } from './calls';
import { DATA_STORE_ACTIVITIES } from './data-stores';
import { INFRASTRUCTURE_ACTIVITIES } from './infrastructure';
import { WEB_ACTIVITIES } from './web';
import { World } from './world';

const ACTIVITIES = [
  ...WEB_ACTIVITIES,
  ...DATA_STORE_ACTIVITIES,
  ...INFRASTRUCTURE_ACTIVITIES,
  ...CALL_ACTIVITIES,
];

/** The demo's endless traffic, the same on every run. plot.ts says what happens when. */
export class DemoStory {
  private readonly world = new World(new Scenario(), new Random(1));
  private nextSecond: number;

  constructor(from: Micros = 0) {
    this.nextSecond = Math.floor(from / Time.Second);
  }

  /** The packets from the end of the last call up to `time`. */
  until(time: Micros): Packet[] {
    while (this.nextSecond * Time.Second < time) this.startActivities(this.nextSecond++);
    return this.world.scenario.takeBefore(time);
  }

  private startActivities(second: number): void {
    const { world } = this;
    const start = second * Time.Second;
    for (const activity of ACTIVITIES) {
      const { perSecond, onlyDuring } = activity;
      if (onlyDuring && !world.suffers(onlyDuring, start)) continue;
      // Rounding up makes even the rare activities appear in the first second.
      const count = Math.ceil((second + 1) * perSecond) - Math.ceil(second * perSecond);
      for (let started = 0; started < count; started++) {
        world.scenario.at(start + world.random.between(0, Time.Second - 1));
        activity.start(world);
      }
    }
  }
}

/** A stretch of the story in simulated time. Conversations still running at `to` are cut off. */
export function demoPackets(from: Micros, to: Micros): Packet[] {
  return new DemoStory(from).until(to);
}
