import { arch, type } from 'node:os';
import { VERSION } from '../../util/version';
import { type Definition, DisplayString, Integer32, ObjectIdentifier, RMON_MIB, SNMPV2_MIB, TimeTicks } from '../declare';

/** A host (layer 4) that offers an application (layer 7). */
const SERVICES = 2 ** (4 - 1) + 2 ** (7 - 1);

export const systemGroup: readonly Definition[] = [
  SNMPV2_MIB.scalar('sysDescr', '2.1.1.1', DisplayString, 'The program and its platform.', () => `rmon-exporter ${VERSION} on ${type()} ${arch()}`),
  SNMPV2_MIB.scalar('sysObjectID', '2.1.1.2', ObjectIdentifier, 'The root of RMON.', () => RMON_MIB.root, {
    deviations: ['The project has no enterprise number, so this is the OID of rmon.'],
  }),
  SNMPV2_MIB.scalar('sysUpTime', '2.1.1.3', TimeTicks, "Time since the start, on the probe's clock.", ({ engine }) => engine.clock.now, {
    deviations: ["With a capture file it follows the file's timestamps, and stops at the end."],
  }),
  SNMPV2_MIB.scalar('sysServices', '2.1.1.7', Integer32.range(0, 127), 'Always 72: a host with an application.', () => SERVICES),
];
