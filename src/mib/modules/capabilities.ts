import { type Definition, DisplayString, Integer32, type MibContext, numbered, ObjectIdentifier, SNMPV2_MIB, TimeStamp } from '../declare';
import { type NamedNode, NODES } from '../documents/nodes';

export interface CapabilitiesContext extends MibContext {
  readonly definitions: readonly Definition[];
}

/** The MODULE-IDENTITY of each module that has objects in the agent. */
function identities({ definitions }: CapabilitiesContext): NamedNode[] {
  const served = new Set(definitions.map(({ module }) => module.name));
  return NODES.filter(({ module }, at) => served.has(module) && NODES[at - 1]?.module !== module);
}

export const capabilitiesGroup: readonly Definition[] = [
  SNMPV2_MIB.scalar('sysORLastChange', '2.1.1.8', TimeStamp, 'Always 0: the modules are there from the start.', () => 0),
  SNMPV2_MIB.table<NamedNode, unknown, CapabilitiesContext>('sysORTable', '2.1.1.9', {
    description: 'The MIB modules that the agent serves, whole or in part.',
    index: ['sysORIndex'],
    rows: (context) => numbered(identities(context)),
    deviations: ["sysORID is the module's own OID, as there are no AGENT-CAPABILITIES statements."],
  })
    .index(1, 'sysORIndex', Integer32.range(1), 'The number of the row.')
    .column(2, 'sysORID', ObjectIdentifier, 'The OID of the module.', ({ oid }) => oid)
    .column(3, 'sysORDescr', DisplayString, 'The name of the module.', ({ module }) => module)
    .column(4, 'sysORUpTime', TimeStamp, 'Always 0.', () => 0),
];
