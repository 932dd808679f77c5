import type { Notification } from '../mib/declare';
import type { Varbind } from '../mib/model/value';
import type { EventBus } from '../tables/rmon/event-bus';
import type { Clock } from '../util/clock';
import type { Micros } from '../util/time';

export const MAX_LOG_ENTRIES = 1000;

export interface EventSettings {
  readonly description: string;
  readonly type: 'none' | 'log' | 'snmptrap' | 'logandtrap';
  /** Empty for each receiver's own. */
  readonly community: Buffer;
}

export interface LogEntry {
  readonly index: number;
  readonly time: Micros;
  readonly description: string;
}

export interface Trap {
  readonly notification: Notification;
  readonly varbinds: readonly Varbind[];
}

export interface TrapSender {
  send(notification: Notification, varbinds: readonly Varbind[], community?: Buffer): void;
}

export class EventRow {
  lastFiredAt: Micros = 0;
  readonly log: LogEntry[] = [];

  constructor(
    readonly index: number,
    public settings: EventSettings,
  ) {}
}

/** RMON's event group: what happens when an alarm or a channel fires an event by its number. */
export class Events {
  readonly rows = new Map<number, EventRow>();
  /** Nothing leaves the process until the service sets this. */
  sender?: TrapSender;

  constructor(
    private readonly clock: Clock,
    private readonly bus: EventBus,
  ) {
    bus.generate = (index, cause) => this.fire(index, cause);
  }

  add(index: number, settings: EventSettings): EventRow {
    const row = new EventRow(index, settings);
    this.rows.set(index, row);
    return row;
  }

  /** Says whether there is such an event. */
  fire(index: number, description: string, trap?: () => Trap): boolean {
    const row = this.rows.get(index);
    if (!row) return false;
    const time = this.clock.now;
    const { log, settings } = row;
    row.lastFiredAt = time;
    if (settings.type === 'log' || settings.type === 'logandtrap') {
      const entry = { index: (log.at(-1)?.index ?? 0) + 1, time, description };
      if (log.push(entry) > MAX_LOG_ENTRIES) log.shift();
    }
    if (trap && this.sender && (settings.type === 'snmptrap' || settings.type === 'logandtrap')) {
      const { notification, varbinds } = trap();
      this.sender.send(notification, varbinds, settings.community);
    }
    this.bus.announce(index);
    return true;
  }
}
