import type { Definition } from '../../declare';
import { addressMapGroup } from './address-map';
import { hlHostGroup } from './hosts';
import { hlMatrixGroup } from './matrix';
import { matrixTopNGroup } from './matrix-top-n';
import { protocolDirGroup } from './protocol-dir';
import { protocolDistGroup } from './protocol-dist';

export const rmon2Definitions: readonly Definition[] = [
  ...protocolDirGroup,
  ...protocolDistGroup,
  ...addressMapGroup,
  ...hlHostGroup,
  ...hlMatrixGroup,
  ...matrixTopNGroup,
];
