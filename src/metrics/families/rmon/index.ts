import type { Source } from '../../../engine/source';
import type { Family } from '../../family';

export const rmonFamilies: readonly Family<Source>[] = [];
