import type { Source } from '../../../engine/source';
import type { Family } from '../../family';

export const delayFamilies: readonly Family<Source>[] = [];
