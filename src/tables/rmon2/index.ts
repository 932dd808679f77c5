import type { TableClass } from '../table';
import { TrafficSeries } from './series/traffic-series';
import { TrafficTables } from './traffic-tables';

export const RMON2_TABLES: readonly TableClass[] = [TrafficTables, TrafficSeries];
