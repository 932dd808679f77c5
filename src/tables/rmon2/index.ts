import type { TableKind } from '../table';

export const RMON2_TABLES: readonly TableKind[] = [];
