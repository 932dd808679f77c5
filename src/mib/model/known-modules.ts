import { MibModule } from './module';

const MIB_2 = '1.3.6.1.2.1';
const RMON = `${MIB_2}.16`;
const ENTERPRISES = '1.3.6.1.4.1';

export const SNMPV2_MIB = new MibModule('SNMPv2-MIB', '1.3.6.1');
export const SNMP_FRAMEWORK_MIB = new MibModule('SNMP-FRAMEWORK-MIB', '1.3.6.1.6.3.10');
export const SNMP_TARGET_MIB = new MibModule('SNMP-TARGET-MIB', '1.3.6.1.6.3.12');
export const SNMP_USM_MIB = new MibModule('SNMP-USER-BASED-SM-MIB', '1.3.6.1.6.3.15');
export const IF_MIB = new MibModule('IF-MIB', MIB_2);
export const RMON_MIB = new MibModule('RMON-MIB', RMON);
export const RMON2_MIB = new MibModule('RMON2-MIB', RMON);
export const HC_RMON_MIB = new MibModule('HC-RMON-MIB', RMON);
export const APM_MIB = new MibModule('APM-MIB', `${RMON}.23`);
export const HC_ALARM_MIB = new MibModule('HC-ALARM-MIB', `${RMON}.29`);
export const SMON2_MIB = new MibModule('SMON2-MIB', `${ENTERPRISES}.81.30`);
export const ART_MIB = new MibModule('ART-MIB', `${ENTERPRISES}.141.2.1.5`);
export const HUAWEI_PERFORMANCE_MIB = new MibModule('HUAWEI-PERFORMANCE-MIB', `${ENTERPRISES}.2011.1.3.4`);
export const PACKETEER_MIB = new MibModule('PACKETEER-MIB', `${ENTERPRISES}.2334.2.1`);
export const PACKETEER_RTM_MIB = new MibModule('PACKETEER-RTM-MIB', `${ENTERPRISES}.2334.2.1.7`);
export const HH3C_RMON_EXT2_MIB = new MibModule('HH3C-RMON-EXT2-MIB', `${ENTERPRISES}.25506.2.125`);
