import type { Micros } from '../../common/time';
import type { Arrival } from '../../flows/listener';

/** Sums up packets whose meaning is not known yet. */
export class HeldArrival implements Arrival {
  held = false;
  firstTime: Micros = 0.5;
  time: Micros = 0.5;
  octets = 0;

  replace(arrival: Arrival): void {
    this.held = false;
    this.add(arrival);
  }

  add(arrival: Arrival): void {
    if (!this.held) {
      this.held = true;
      this.firstTime = this.time = arrival.firstTime;
      this.octets = 0;
    }
    if (arrival.time > this.time) this.time = arrival.time;
    this.octets += arrival.octets;
    arrival.octets = 0;
  }
}
