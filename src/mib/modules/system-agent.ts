import { AgentFacts, type Rejection, type SystemTexts } from '../agent-facts';
import {
  Counter32,
  type Definition,
  DisplayString,
  flag,
  Integer32,
  OctetString,
  type Oid,
  SetError,
  SNMP_FRAMEWORK_MIB,
  SNMP_TARGET_MIB,
  SNMP_USM_MIB,
  SNMPV2_MIB,
} from '../declare';
import type { Mib } from '../mib';
import { type CapabilitiesContext, capabilitiesGroup } from './capabilities';

interface AgentContext extends CapabilitiesContext {
  readonly agent: AgentFacts;
}

function systemText(name: string, arcs: string, key: keyof SystemTexts, description: string): Definition {
  return SNMPV2_MIB.scalar(name, arcs, DisplayString, description, ({ agent }: AgentContext) => agent.configured[key] ?? agent.written[key], {
    validate(_, { agent }) {
      if (agent.configured[key] !== undefined) throw new SetError('notWritable', `the configuration sets ${name}`);
      return undefined;
    },
    set: (text, { agent }) => (agent.written[key] = text),
    persistent: true,
  });
}

const rejections = (
  [
    ['bad_version', SNMPV2_MIB, 'snmpInBadVersions', '2.1.11.3', 'Messages of an unknown SNMP version.'],
    ['bad_community', SNMPV2_MIB, 'snmpInBadCommunityNames', '2.1.11.4', 'Messages with an unknown community.'],
    ['community_access', SNMPV2_MIB, 'snmpInBadCommunityUses', '2.1.11.5', 'Sets with a community that may only read.'],
    ['malformed', SNMPV2_MIB, 'snmpInASNParseErrs', '2.1.11.6', 'Messages that could not be decoded.'],
    ['too_big', SNMPV2_MIB, 'snmpSilentDrops', '2.1.11.31', 'Requests for which not even an error would fit in a response.'],
    ['unknown_context', SNMP_TARGET_MIB, 'snmpUnknownContexts', '1.5', 'Requests for a context other than the default one.'],
    ['security_level', SNMP_USM_MIB, 'usmStatsUnsupportedSecLevels', '1.1.1', 'Encrypted messages from a user with no privacy password.'],
    ['time_window', SNMP_USM_MIB, 'usmStatsNotInTimeWindows', '1.1.2', 'Messages from another boot, or more than 150 seconds off.'],
    ['unknown_user', SNMP_USM_MIB, 'usmStatsUnknownUserNames', '1.1.3', 'Messages from a user who is not configured.'],
    ['unknown_engine', SNMP_USM_MIB, 'usmStatsUnknownEngineIDs', '1.1.4', 'Messages for another engine ID, as in each discovery.'],
    ['wrong_digest', SNMP_USM_MIB, 'usmStatsWrongDigests', '1.1.5', 'Messages that failed authentication.'],
    ['decryption', SNMP_USM_MIB, 'usmStatsDecryptionErrors', '1.1.6', 'Messages that made no sense once decrypted.'],
  ] as const
).map(([reason, module, name, arcs, description]) => ({
  reason,
  scalar: module.scalar(name, arcs, Counter32, description, ({ agent }: AgentContext) => agent.counters.rejected[reason], {
    metrics: ['rmon_snmp_rejected_messages_total'],
  }),
}));

/** The instance that a v3 report names for a reason. */
export function rejectionCounter(reason: Rejection): Oid {
  return [...rejections.find((each) => each.reason === reason)!.scalar.oid, 0];
}

const SnmpEngineID = OctetString.size(5, 32).named('SnmpEngineID', SNMP_FRAMEWORK_MIB.name, 'The name of an SNMP engine.');

const incremented = (serial: number): number => (serial + 1) % 2 ** 31;

/** A set gives the present value, and stands for the next. */
const TestAndIncr = Integer32.range(0)
  .as<number>((serial) => serial, incremented)
  .named('TestAndIncr', 'SNMPv2-TC', 'A set must give the present value, which then rises by one.');

export const coldStart = SNMPV2_MIB.notification(
  'coldStart',
  '6.3.1.1.5.1',
  'The probe has started, without the volatile rows that managers had made.',
  [],
);

export const agentGroup: readonly Definition[] = [
  coldStart,
  ...capabilitiesGroup,
  SNMPV2_MIB.scalar(
    'snmpSetSerialNo',
    '6.3.1.1.6.1',
    TestAndIncr,
    'A lock with which managers can take turns at setting.',
    ({ agent }: AgentContext) => agent.setSerialNumber,
    {
      validate: (next, { agent }) => (next === incremented(agent.setSerialNumber) ? undefined : 'that is not its present value'),
      set: (next, { agent }) => (agent.setSerialNumber = next),
    },
  ),
  systemText('sysContact', '2.1.1.4', 'contact', 'Who looks after the probe.'),
  systemText('sysName', '2.1.1.5', 'name', "The probe's name; at first, its machine's."),
  systemText('sysLocation', '2.1.1.6', 'location', 'Where the probe is.'),
  SNMPV2_MIB.scalar('snmpInPkts', '2.1.11.1', Counter32, 'Datagrams received.', ({ agent }: AgentContext) => agent.counters.received),
  SNMPV2_MIB.scalar('snmpOutPkts', '2.1.11.2', Counter32, 'Responses and reports sent.', ({ agent }: AgentContext) => agent.counters.sent),
  SNMPV2_MIB.scalar('snmpEnableAuthenTraps', '2.1.11.30', flag({ enabled: 1, disabled: 2 }), 'Always disabled.', () => false, {
    deviations: ['Read-only: wrong credentials raise a counter, never a trap.'],
  }),
  SNMPV2_MIB.scalar('snmpProxyDrops', '2.1.11.32', Counter32, 'Always 0: the agent is no proxy.', () => 0),
  ...rejections.map(({ scalar }) => scalar),
  SNMP_FRAMEWORK_MIB.scalar('snmpEngineID', '2.1.1', SnmpEngineID, 'The ID of this engine.', ({ agent }: AgentContext) => agent.engine?.id),
  SNMP_FRAMEWORK_MIB.scalar(
    'snmpEngineBoots',
    '2.1.2',
    Integer32.range(1),
    'Rises with each start.',
    ({ agent }: AgentContext) => agent.engine?.boots,
    {
      deviations: [
        'Without a usable state file, it is the time of the start in seconds since 2025. A saved count that cannot be raised stays, and snmpEngineTime starts at that time instead.',
      ],
    },
  ),
  SNMP_FRAMEWORK_MIB.scalar(
    'snmpEngineTime',
    '2.1.3',
    Integer32.range(0).units('seconds'),
    'Time since the start.',
    ({ agent }: AgentContext) => agent.engine?.time,
  ),
  SNMP_FRAMEWORK_MIB.scalar(
    'snmpEngineMaxMessageSize',
    '2.1.4',
    Integer32.range(484),
    'The largest response.',
    ({ agent }: AgentContext) => agent.maxMessageSize,
  ),
];

/** Adds the group to a MIB, and returns what the agent is to keep up to date. */
export function registerAgentGroup(mib: Mib): AgentFacts {
  const context: AgentContext = { ...mib.context, definitions: mib.definitions, agent: new AgentFacts() };
  mib.register(agentGroup, context);
  return context.agent;
}
