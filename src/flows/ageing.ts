import { Slot } from '../store/hash-rows';
import { keep } from '../store/prefetch';

/** Flows of one state share a timeout, so each state is one queue. */
export const enum FlowState {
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
  State,
  Stride,
}

/** Orders the flows of each state from the longest idle to the latest active. */
export class Ageing {
  /** Circular lists. Node N below FlowState.Count heads state N, and flow F is node F + FlowState.Count. */
  private readonly links: Int32Array;
  private readonly sizes = new Int32Array(FlowState.Count);

  constructor(capacity: number) {
    this.links = new Int32Array((capacity + FlowState.Count) * Link.Stride);
    for (let head = 0; head < FlowState.Count * Link.Stride; head += Link.Stride) {
      this.links[head + Link.Older] = this.links[head + Link.Newer] = head;
    }
  }

  stateOf(flow: number): FlowState {
    return this.links[(flow + FlowState.Count) * Link.Stride + Link.State];
  }

  oldest(state: FlowState): number {
    if (this.sizes[state] === 0) return Slot.None;
    return this.links[state * Link.Stride + Link.Newer] / Link.Stride - FlowState.Count;
  }

  /** A finished flow if there is one, else from the fullest state, so that a flood displaces itself. */
  leastMissed(): number {
    const { sizes } = this;
    if (sizes[FlowState.Closed] > 0) return this.oldest(FlowState.Closed);
    if (sizes[FlowState.Unanswered] > 0) return this.oldest(FlowState.Unanswered);
    let fullest =
      sizes[FlowState.Opening] >= sizes[FlowState.Datagram] ? FlowState.Opening : FlowState.Datagram;
    if (sizes[FlowState.Established] > sizes[fullest]) fullest = FlowState.Established;
    return this.oldest(fullest);
  }

  add(flow: number, state: FlowState): void {
    const { links } = this;
    const node = (flow + FlowState.Count) * Link.Stride;
    const head = state * Link.Stride;
    const newest = links[head + Link.Older];
    links[node + Link.Older] = newest;
    links[node + Link.Newer] = head;
    links[node + Link.State] = state;
    links[newest + Link.Newer] = links[head + Link.Older] = node;
    this.sizes[state]++;
  }

  remove(flow: number): void {
    const { links } = this;
    const node = (flow + FlowState.Count) * Link.Stride;
    links[links[node + Link.Older] + Link.Newer] = links[node + Link.Newer];
    links[links[node + Link.Newer] + Link.Older] = links[node + Link.Older];
    this.sizes[links[node + Link.State]]--;
  }

  prefetch(flows: Int32Array, count: number): void {
    const { links } = this;
    let loaded = 0;
    for (let i = 0; i < count; i++) loaded ^= links[(flows[i] + FlowState.Count) * Link.Stride];
    keep(loaded);
  }

  renew(flow: number, state: FlowState): void {
    this.remove(flow);
    this.add(flow, state);
  }
}
