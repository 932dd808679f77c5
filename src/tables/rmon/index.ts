import type { TableClass } from '../table';
import { LinkMode } from './link-mode';
import { SourceCollections } from './source-collections';

export const RMON_TABLES: readonly TableClass[] = [LinkMode, SourceCollections];
