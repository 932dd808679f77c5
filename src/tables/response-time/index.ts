import type { TableClass } from '../table';
import { Apm } from './apm/apm';
import { MachineNames } from './apm/names';
import { Art } from './art/art';
import { Rtm } from './rtm/rtm';
import { ApplicationMetrics } from './statistics/application-metrics';
import { ApplicationTable } from './statistics/application-table';
import { MediaQuality } from './statistics/media-quality';
import { PeerSeries } from './statistics/peer-series';
import { Peers } from './statistics/peers';

export const RESPONSE_TIME_TABLES: readonly TableClass[] = [
  ApplicationTable,
  ApplicationMetrics,
  MediaQuality,
  Peers,
  PeerSeries,
  Art,
  Apm,
  MachineNames,
  // It adds to the rows that Peers has just found.
  Rtm,
];
