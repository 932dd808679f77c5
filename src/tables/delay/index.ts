import type { TableKind } from '../table';

export const DELAY_TABLES: readonly TableKind[] = [];
