import type { MibContext } from '../../mib/declare';
import type { Mib } from '../../mib/mib';
import type { AlarmSet } from '../alarm-set';
import type { Events } from '../events';
import type { UserHistory } from '../user-history';

export interface AlarmContext extends MibContext {
  readonly mib: Mib;
  readonly alarms: AlarmSet;
  readonly events: Events;
  readonly histories: Set<UserHistory>;
}
