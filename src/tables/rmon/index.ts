import type { TableClass } from '../table';
import { LinkMode } from './link-mode';
import { LinkState } from './link-state';
import { SourceCollections } from './source-collections';

export const RMON_TABLES: readonly TableClass[] = [LinkMode, LinkState, SourceCollections];
