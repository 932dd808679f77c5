import type { Definition } from '../../declare';
import { apmDirectoryGroup } from './apm-directory';
import { apmExceptionGroup } from './apm-exceptions';
import { apmFilterGroup } from './apm-filters';
import { apmNameTable } from './apm-names';
import { apmReportGroup } from './apm-reports';
import { apmTransactionGroup } from './apm-transactions';
import { artControlGroup } from './art-control';
import { artReportGroup } from './art-reports';
import { rtmGroup } from './rtm';

export const delayDefinitions: readonly Definition[] = [
  ...artControlGroup,
  ...artReportGroup,
  ...apmDirectoryGroup,
  ...apmFilterGroup,
  ...apmReportGroup,
  apmNameTable,
  ...apmTransactionGroup,
  ...apmExceptionGroup,
  ...rtmGroup,
];
