import type { Arrival } from '../../flows/listener';
import { ConnectionTimes } from '../../flows/tcp/times';
import type { Micros } from '../../util/time';

/** Sums up packets whose meaning is not known yet. */
export class HeldArrival implements Arrival {
  held = false;
  firstTime: Micros = 0.5;
  time: Micros = 0.5;
  octets = 0;
  readonly times = new ConnectionTimes();
  frame = 0;
  sequence = 0;
  sequenceEnd = 0;

  replace(arrival: Arrival): void {
    this.held = false;
    this.add(arrival);
  }

  add(arrival: Arrival): void {
    if (!this.held) {
      this.held = true;
      this.firstTime = this.time = arrival.firstTime;
      this.octets = 0;
      this.frame = arrival.frame;
      this.sequence = arrival.sequence;
    }
    this.sequenceEnd = arrival.sequenceEnd;
    if (arrival.time > this.time) this.time = arrival.time;
    this.times.copy(arrival.times);
    this.octets += arrival.octets;
    arrival.octets = 0;
  }
}
