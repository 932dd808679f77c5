import type { Source } from '../../../engine/source';
import type { Family } from '../../family';
import { apmFamilies } from './apm';
import { artFamilies } from './art';
import { diagnosisFamilies } from './diagnosis';
import { peerFamilies } from './peers';
import { rtmFamilies } from './rtm';
import { rtpFamilies } from './rtp';
import { tcpFamilies } from './tcp';

export const delayFamilies: readonly Family<Source>[] = [
  ...artFamilies,
  ...apmFamilies,
  ...diagnosisFamilies,
  ...rtmFamilies,
  ...tcpFamilies,
  ...rtpFamilies,
  ...peerFamilies,
];
