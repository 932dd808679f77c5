import { Apm } from '../apm/apm';
import { MachineNames } from '../apm/names';
import { Art } from '../art/art';
import { Rtm } from '../rtm/rtm';
import type { TableKind } from '../table';
import { ApplicationDelays } from './application-delays';
import { MediaQuality } from './media-quality';
import { Peers } from './peers';

export const DELAY_TABLES: readonly TableKind[] = [
  ApplicationDelays,
  MediaQuality,
  Peers,
  Art,
  Apm,
  MachineNames,
  Rtm,
];
