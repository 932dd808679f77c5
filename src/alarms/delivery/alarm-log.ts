import type { Logger } from '../../util/logger';
import { printable } from '../../util/text';
import type { Alarm } from '../alarm';
import type { AlarmObserver } from '../alarm-set';

/** Logs each event, and the first sample of each alarm that finds a variable missing. */
export function loggingObserver(log: Logger): AlarmObserver {
  const warned = new WeakSet<Alarm>();
  return {
    crossed: ({ summary }) => log.info(printable(`alarm ${summary}`)),
    failed(alarm, { isMissing, reason }) {
      if (!isMissing || warned.has(alarm)) return;
      warned.add(alarm);
      log.warn(printable(`alarm ${alarm.listing.name}: ${reason}`));
    },
  };
}
