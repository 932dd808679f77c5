import type { Source } from '../../../engine/source';
import type { Family } from '../../family';
import { channelFamilies } from './channels';
import { linkModeFamilies } from './link-mode';

export const rmonFamilies: readonly Family<Source>[] = [...linkModeFamilies, ...channelFamilies];
