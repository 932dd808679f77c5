import type { TableClass } from '../table';
import { Apm } from './apm/apm';
import { MachineNames } from './apm/names';
import { Art } from './art/art';
import { Rtm } from './rtm/rtm';
import { ApplicationDelays } from './statistics/application-delays';
import { MediaQuality } from './statistics/media-quality';
import { Peers } from './statistics/peers';

export const RESPONSE_TIME_TABLES: readonly TableClass[] = [
  ApplicationDelays,
  MediaQuality,
  Peers,
  Art,
  Apm,
  MachineNames,
  Rtm,
];
