import { Batch, EndWords } from '../rmon2/batch';

/** Writes the key of the subnet of the address at `at`. */
export type Placement = (words: Int32Array, at: number, key: Int32Array, keyAt: number) => unknown;

/** Sums pairs of hosts into pairs of subnets, and those into single subnets. */
export class SubnetBatches {
  private readonly pairs: Batch;
  private readonly subnets: Batch;

  constructor(
    private readonly place: Placement,
    countPairs: (pairs: Batch) => void,
    countSubnets: (subnets: Batch) => void,
  ) {
    this.subnets = new Batch(EndWords.Subnet, 1, countSubnets);
    this.pairs = new Batch(EndWords.Subnet, 2, (pairs) => {
      countPairs(pairs);
      this.subnets.addEndsOf(pairs);
    });
  }

  add(hostPairs: Batch): void {
    const { pairs } = this;
    for (let slot = 0; slot < hostPairs.size; slot++) {
      const at = hostPairs.keyAt(slot);
      this.place(hostPairs.ints, at, pairs.key, 0);
      this.place(hostPairs.ints, at + EndWords.Host, pairs.key, EndWords.Subnet);
      pairs.addPair(hostPairs, slot);
    }
  }

  flush(): void {
    this.pairs.flush();
    this.subnets.flush();
  }
}
