// When a report is the only output, most tables can be left out, which makes it much quicker.
import type { Config } from '../config/schema';
import { HostNames } from '../tables/names/host-names';
import { ApplicationTable } from '../tables/response-time/statistics/application-table';
import { Peers } from '../tables/response-time/statistics/peers';
import { TrafficTables } from '../tables/rmon2/traffic-tables';
import type { TableClass } from '../tables/table';

export const VIEWED_TABLES: readonly TableClass[] = [ApplicationTable, Peers, HostNames, TrafficTables];

/** Leaves no room in the collections that the overview does not show. */
export function withViewedRowsOnly(config: Config): Config {
  return {
    ...config,
    rmon2: { ...config.rmon2, max_addresses: 0, max_application_hosts: 0, max_application_matrix_entries: 0 },
    smon: { ...config.smon, max_subnet_matrix_entries: 0 },
  };
}
