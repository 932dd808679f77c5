import type { TableKind } from '../table';
import { TrafficTables } from './traffic-tables';

export const RMON2_TABLES: readonly TableKind[] = [TrafficTables];
