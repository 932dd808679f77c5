import { NO_ROUND_TRIP } from '../records/session';
import { Address, AddressLayout } from '../util/address';
import type { Clock } from '../util/clock';
import { type Micros, Time } from '../util/time';
import { slotOfHost } from './host-slots';

const HOSTS = 4096;
/** An older figure says too little of today's queues. */
const RECENT: Micros = 10 * Time.Second;

/** The latest round trip from the probe to each host, for protocols that show none. A direct-mapped cache. */
export class RecentRoundTrips {
  private readonly hosts = new Int32Array(HOSTS * AddressLayout.Words);
  private readonly roundTrips = new Float64Array(HOSTS);
  private readonly notedAt = new Float64Array(HOSTS).fill(-Infinity);
  private readonly holder = new Address();

  constructor(private readonly clock: Clock) {}

  note(host: Address, roundTrip: Micros): void {
    if (roundTrip === NO_ROUND_TRIP) return;
    const slot = slotOfHost(host, HOSTS);
    host.store(this.hosts, slot * AddressLayout.Words);
    this.roundTrips[slot] = roundTrip;
    this.notedAt[slot] = this.clock.now;
  }

  /** NO_ROUND_TRIP if there is no recent one. */
  to(host: Address): Micros {
    const slot = slotOfHost(host, HOSTS);
    if (this.clock.now - this.notedAt[slot] > RECENT) return NO_ROUND_TRIP;
    const isHeld = this.holder.load(this.hosts, slot * AddressLayout.Words).equals(host);
    return isHeld ? this.roundTrips[slot] : NO_ROUND_TRIP;
  }
}
