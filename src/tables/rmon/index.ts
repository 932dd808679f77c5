import type { TableKind } from '../table';
import { LinkMode } from './link-mode';
import { SourceCollections } from './source-collections';

export const RMON_TABLES: readonly TableKind[] = [LinkMode, SourceCollections];
