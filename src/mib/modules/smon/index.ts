import type { Definition } from '../../declare';
import { activeApplicationsGroup } from './active-applications';
import { hostFilterGroup } from './host-filter';
import { xsHostTopNGroup } from './host-top-n';
import { moduleDirectoryGroup } from './module-directory';
import { moduleGroup } from './modules';
import { statusGroup } from './status';
import { subnetGroup } from './subnets';

export const smonDefinitions: readonly Definition[] = [
  ...statusGroup,
  ...xsHostTopNGroup,
  ...hostFilterGroup,
  ...subnetGroup,
  ...activeApplicationsGroup,
  ...moduleGroup,
  ...moduleDirectoryGroup,
];
