import { type Oid, oid } from '../model/oid';

export interface NamedNode {
  readonly name: string;
  readonly module: string;
  readonly oid: Oid;
}

/** Each module's branches, as "name parent arc". The first is its MODULE-IDENTITY, except in SNMPv2-SMI. */
const BRANCHES: Readonly<Record<string, string>> = {
  'SNMPv2-SMI': `org iso 3, dod org 6, internet dod 1, mgmt internet 2, mib-2 mgmt 1, private internet 4,
    enterprises private 1, snmpV2 internet 6, snmpModules snmpV2 3`,
  'SNMPv2-MIB': `snmpMIB snmpModules 1, system mib-2 1, snmp mib-2 11, snmpMIBObjects snmpMIB 1, snmpTrap snmpMIBObjects 4,
    snmpTraps snmpMIBObjects 5, snmpSet snmpMIBObjects 6`,
  'SNMP-FRAMEWORK-MIB': `snmpFrameworkMIB snmpModules 10, snmpFrameworkMIBObjects snmpFrameworkMIB 2,
    snmpEngine snmpFrameworkMIBObjects 1`,
  'SNMP-TARGET-MIB': 'snmpTargetMIB snmpModules 12, snmpTargetObjects snmpTargetMIB 1',
  'SNMP-USER-BASED-SM-MIB': 'snmpUsmMIB snmpModules 15, usmMIBObjects snmpUsmMIB 1, usmStats usmMIBObjects 1',
  'HCNUM-TC': 'hcnumTC mib-2 78',
  'IF-MIB': 'ifMIB mib-2 31, interfaces mib-2 2, ifMIBObjects ifMIB 1',
  'RMON-MIB': `rmonMibModule rmonConformance 8, rmon mib-2 16, rmonEventsV2 rmon 0, statistics rmon 1, history rmon 2,
    alarm rmon 3, hosts rmon 4, hostTopN rmon 5, matrix rmon 6, filter rmon 7, capture rmon 8, event rmon 9,
    rmonConformance rmon 20`,
  'RMON2-MIB': `rmon mib-2 16, protocolDir rmon 11, protocolDist rmon 12, addressMap rmon 13, nlHost rmon 14,
    nlMatrix rmon 15, alHost rmon 16, alMatrix rmon 17, usrHistory rmon 18, probeConfig rmon 19`,
  'HC-RMON-MIB': 'hcRMON rmonConformance 5, mediaIndependentStats rmon 21',
  'APM-MIB': 'apm rmon 23, apmNotifications apm 0, apmMibObjects apm 1',
  'HC-ALARM-MIB': `hcAlarmMIB rmon 29, hcAlarmObjects hcAlarmMIB 1, hcAlarmControlObjects hcAlarmObjects 1,
    hcAlarmCapabilitiesObjects hcAlarmObjects 2, hcAlarmNotifications hcAlarmMIB 2,
    hcAlarmNotifPrefix hcAlarmNotifications 0`,
  'SMON2-MIB': `smon lannet 30, lannet enterprises 81, xsSmon smon 2, xsHostTopN xsSmon 2, xsFilter xsSmon 3,
    xsSubnet xsSmon 4, xsActiveApplications xsSmon 9, drSmon smon 4, drSmonConfiguration drSmon 1,
    drSmonProtocolDir drSmon 2, drSmonFilter drSmon 3, drSmonActiveApplications drSmon 4`,
  'ART-MIB': 'art netscout2 5, frontier enterprises 141, mibdoc2 frontier 2, netscout2 mibdoc2 1',
  'HUAWEI-PERFORMANCE-MIB': `rmonExtend hwInternetProtocol 4, huawei enterprises 2011, hwLocal huawei 1,
    hwInternetProtocol hwLocal 3, rmonExtendEventsV2 rmonExtend 0, performance rmonExtend 4`,
  'PACKETEER-MIB':
    'psCommonMib packeteerMibs 1, packeteer enterprises 2334, packeteerMibs packeteer 2, psClasses psCommonMib 4',
  'PACKETEER-RTM-MIB': 'psClassResponseTimes psCommonMib 7',
  'HH3C-RMON-EXT2-MIB':
    'hh3cRmonExt hh3cCommon 125, hh3c enterprises 25506, hh3cCommon hh3c 2, hh3cRmonExtEvent hh3cRmonExt 0',
};

const branches = Object.entries(BRANCHES).flatMap(([module, list]) =>
  list.split(/,\s+/).map((branch) => {
    const [name, parent, arc] = branch.split(' ');
    return { name, module, parent, arc: Number(arc) };
  }),
);

function oidOf(name: string): Oid {
  const branch = branches.find((each) => each.name === name);
  return branch ? [...oidOf(branch.parent), branch.arc] : oid('1');
}

export const NODES: readonly NamedNode[] = branches.map(({ name, module }) => ({
  name,
  module,
  oid: oidOf(name),
}));
