import type { Notification } from '../../mib/model/module';
import type { Varbind } from '../../mib/model/value';
import type { Clock } from '../../util/clock';
import type { Logger } from '../../util/logger';
import { toTicks } from '../../util/time';
import type { Destination } from '../credentials';
import { showEndpoint } from '../udp';
import type { EngineState } from '../wire/message';
import { randomId } from './delivery';
import { Receiver } from './receiver';

const CLOSING_GRACE_MS = 1_000;

/** Sends notifications to every configured receiver, and never makes its caller wait. */
export class Notifier {
  receivers: readonly Receiver[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** A receiver whose address stays keeps its queue and its counters. */
  configure(destinations: readonly Destination[], engine: EngineState): void {
    const old = new Map(this.receivers.map((receiver) => [receiver.name, receiver]));
    const addresses = destinations.map(({ config }) => showEndpoint(config.address));
    this.receivers = destinations.map((destination, at) => {
      const name = addresses.indexOf(addresses[at]) === at ? addresses[at] : `${addresses[at]}#${at + 1}`;
      const kept = old.get(name);
      old.delete(name);
      return kept
        ? Object.assign(kept, { destination, engine })
        : new Receiver(name, destination, engine, this.logger);
    });
    for (const receiver of old.values()) void receiver.close();
  }

  /** `varbinds` are the notification's objects; see `Mib.varbind`. A `community` replaces the receivers' own. */
  send({ oid }: Notification, varbinds: readonly Varbind[], community?: Buffer): void {
    const upTimeTicks = toTicks(this.clock.now) >>> 0;
    const notice = { oid, upTimeTicks, varbinds, community: community?.length ? community : undefined };
    for (const receiver of this.receivers) receiver.enqueue({ ...notice, requestId: randomId() });
  }

  async close(): Promise<void> {
    await Promise.all(this.receivers.map((receiver) => receiver.close(CLOSING_GRACE_MS)));
    this.receivers = [];
  }
}
