import { Slot } from '../store/hash-rows';
import { keep } from '../store/prefetch';

/** Flows of one stage share a timeout, so each stage is one queue. */
export const enum Stage {
  Closed,
  Unanswered,
  Opening,
  Established,
  Datagram,
  Count,
}

const enum Link {
  Older,
  Newer,
  Stage,
  Stride,
}

/** Orders the flows of each stage from the longest idle to the latest active. */
export class Ageing {
  /** Circular lists. Node N below Stage.Count heads stage N, and flow F is node F + Stage.Count. */
  private readonly links: Int32Array;
  private readonly sizes = new Int32Array(Stage.Count);

  constructor(capacity: number) {
    this.links = new Int32Array((capacity + Stage.Count) * Link.Stride);
    for (let head = 0; head < Stage.Count * Link.Stride; head += Link.Stride) {
      this.links[head + Link.Older] = this.links[head + Link.Newer] = head;
    }
  }

  stageOf(flow: number): Stage {
    return this.links[(flow + Stage.Count) * Link.Stride + Link.Stage];
  }

  oldest(stage: Stage): number {
    if (this.sizes[stage] === 0) return Slot.None;
    return this.links[stage * Link.Stride + Link.Newer] / Link.Stride - Stage.Count;
  }

  /** A finished flow if there is one, else from the fullest stage, so that a flood displaces itself. */
  leastMissed(): number {
    const { sizes } = this;
    if (sizes[Stage.Closed] > 0) return this.oldest(Stage.Closed);
    if (sizes[Stage.Unanswered] > 0) return this.oldest(Stage.Unanswered);
    let fullest = sizes[Stage.Opening] >= sizes[Stage.Datagram] ? Stage.Opening : Stage.Datagram;
    if (sizes[Stage.Established] > sizes[fullest]) fullest = Stage.Established;
    return this.oldest(fullest);
  }

  add(flow: number, stage: Stage): void {
    const { links } = this;
    const node = (flow + Stage.Count) * Link.Stride;
    const head = stage * Link.Stride;
    const newest = links[head + Link.Older];
    links[node + Link.Older] = newest;
    links[node + Link.Newer] = head;
    links[node + Link.Stage] = stage;
    links[newest + Link.Newer] = links[head + Link.Older] = node;
    this.sizes[stage]++;
  }

  remove(flow: number): void {
    const { links } = this;
    const node = (flow + Stage.Count) * Link.Stride;
    links[links[node + Link.Older] + Link.Newer] = links[node + Link.Newer];
    links[links[node + Link.Newer] + Link.Older] = links[node + Link.Older];
    this.sizes[links[node + Link.Stage]]--;
  }

  prefetch(flows: Int32Array, count: number): void {
    const { links } = this;
    let loaded = 0;
    for (let i = 0; i < count; i++) loaded ^= links[(flows[i] + Stage.Count) * Link.Stride];
    keep(loaded);
  }

  renew(flow: number, stage: Stage): void {
    this.remove(flow);
    this.add(flow, stage);
  }
}
