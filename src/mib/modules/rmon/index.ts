import type { Definition } from '../../declare';
import { captureGroup } from './capture';
import { etherStatsGroup } from './ether-stats';
import { filterGroup } from './filter';
import { historyGroup } from './history';
import { hostTopNGroup } from './host-top-n';
import { hostGroup } from './hosts';
import { matrixGroup } from './matrix';
import { mediaIndependentGroup } from './media-independent';

export const rmonDefinitions: readonly Definition[] = [
  ...etherStatsGroup,
  ...historyGroup,
  ...hostGroup,
  ...hostTopNGroup,
  ...matrixGroup,
  ...filterGroup,
  ...captureGroup,
  ...mediaIndependentGroup,
];
