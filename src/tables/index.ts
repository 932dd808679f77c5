import { HostNames } from './names/host-names';
import { RESPONSE_TIME_TABLES } from './response-time';
import { RMON_TABLES } from './rmon';
import { RMON2_TABLES } from './rmon2';
import type { TableClass } from './table';

/** Every source has one of each. */
export const TABLES: readonly TableClass[] = [
  ...RESPONSE_TIME_TABLES,
  ...RMON_TABLES,
  ...RMON2_TABLES,
  HostNames,
];
