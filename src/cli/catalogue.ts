import { alertmanagerFamilies } from '../alarms/delivery/families';
import { alarmFamilies } from '../alarms/families';
import { buildInfo } from '../metrics/build-info';
import { engineFamilies, sourceFamilies } from '../metrics/families';
import { type FamilyInfo, withSourceLabel } from '../metrics/family';
import { otlpFamilies } from '../otlp/families';
import { spanFamilies } from '../otlp/spans/families';
import { snmpFamilies } from '../snmp/families';
import { webFamilies } from '../web/families';
import { reloadFamilies } from './reloader';

/** Every family that the program can export, for the generated reference. */
export const allFamilies: readonly FamilyInfo[] = [
  ...withSourceLabel(sourceFamilies),
  ...engineFamilies,
  ...alarmFamilies,
  ...alertmanagerFamilies,
  buildInfo,
  ...reloadFamilies,
  ...webFamilies,
  ...otlpFamilies,
  ...spanFamilies,
  ...snmpFamilies,
];
