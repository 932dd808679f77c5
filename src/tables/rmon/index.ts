import type { TableKind } from '../table';

export const RMON_TABLES: readonly TableKind[] = [];
