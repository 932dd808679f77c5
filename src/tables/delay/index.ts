import type { TableKind } from '../table';
import { ByApplication } from './by-application';

export const DELAY_TABLES: readonly TableKind[] = [ByApplication];
