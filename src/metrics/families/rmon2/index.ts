import type { Source } from '../../../engine/source';
import type { Family } from '../../family';

export const rmon2Families: readonly Family<Source>[] = [];
