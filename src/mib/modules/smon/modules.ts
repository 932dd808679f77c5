import { Rmon2 } from '../../../tables/rmon2/rmon2';
import { TrafficSeries } from '../../../tables/rmon2/series/traffic-series';
import { MODULE_PLACES, type ModuleFilterEntry, type SmonModule } from '../../../tables/smon/module';
import { maskOctets, subnetWithMask } from '../../../tables/smon/prefix-set';
import { Address } from '../../../util/address';
import type { Subnet } from '../../../util/subnet';
import {
  Counter32,
  type Definition,
  enumeration,
  Integer32,
  IpAddress,
  type MibContext,
  numbered,
  SetError,
  SMON2_MIB,
  TimeTicks,
} from '../../declare';
import { COUNTED_NOW, MODULE, ModuleId, moduleRows, modulesOf, now, smonOf } from './shared';

interface ModuleSettings {
  readonly autoLearn: 'enable' | 'disable' | 'notSupported';
}

interface FilterSettings {
  readonly address: Address;
  readonly mask: Address;
}

const Place = Integer32.range(1);
const maskOf = (subnet: Subnet): Address => Address.fromBytes(maskOctets(subnet));
const SIZE = 'The places for entities, and one for all others.';

function ipFrames({ id }: SmonModule, { engine }: MibContext): number {
  const { ipv4, ipv6 } = engine.sources[id - 1].table(TrafficSeries);
  return ipv4.sentFrames + ipv6.sentFrames;
}

const drSmonControlTable = SMON2_MIB.table<SmonModule, ModuleSettings>('drSmonControlTable', '4.1.1', {
  description: 'One row for each source, which plays the part of a router module.',
  index: ['drSmonControlModuleID'],
  rows: moduleRows,
  editing: {
    settings: ({ autoLearn }) => ({ autoLearn: autoLearn ? 'enable' : 'disable' }),
    validate: ({ autoLearn }) => (autoLearn === 'notSupported' ? 'expected enable or disable' : undefined),
    update: (module, { autoLearn }) => (module.autoLearn = autoLearn === 'enable'),
  },
  metrics: ['rmon_ip_frames_total'],
  deviations: [
    'The probe routes nothing, so routed packets are the IP frames that it saw.',
    'The rows and columns bound the placements and the filter, not the RMON2 matrices.',
  ],
})
  .index(1, 'drSmonControlModuleID', ModuleId, MODULE)
  .setting(
    2,
    'drSmonControlRowAddressAutoLearnMode',
    enumeration({ enable: 1, disable: 2, notSupported: 255 }),
    "Disabled, the source's RMON2 matrices count only conversations with an end in a filter.",
    'autoLearn',
  )
  .column(3, 'drSmonControlRoutedPackets', Counter32, 'IP frames.', ipFrames)
  .column(4, 'drSmonControlProtocolDistStatsTimeStamp', TimeTicks, COUNTED_NOW, (_, context) => now(context))
  .column(5, 'drSmonControlMatrixRows', Integer32.range(0), SIZE, () => MODULE_PLACES + 1)
  .column(6, 'drSmonControlMatrixCols', Integer32.range(0), SIZE, () => MODULE_PLACES + 1);

const drSmonEntityPlacementTable = SMON2_MIB.table('drSmonEntityPlacementTable', '4.1.2', {
  description: "The source's filter entries at their own index. The heaviest IPv4 hosts take the free places.",
  index: ['drSmonEntityPlacementModuleID', 'drSmonEntityPlacementIndex'],
  rows: (context) => moduleRows(context).each((module) => numbered(module.placements(context.engine.shared(Rmon2).hosts.of(module.id).at(0)))),
})
  .index(1, 'drSmonEntityPlacementModuleID', ModuleId, MODULE)
  .index(2, 'drSmonEntityPlacementIndex', Place, 'The place.')
  .column(3, 'drSmonEntityPlacementAddress', IpAddress, 'The host or subnet.', ({ subnet }) => subnet.network)
  .column(4, 'drSmonEntityPlacementMask', IpAddress, 'Its mask.', ({ subnet }) => maskOf(subnet))
  .column(5, 'drSmonEntityPlacementType', enumeration({ empty: 1, autoLearn: 2, filter: 3 }), 'How it got the place.', ({ type }) => type);

const drSmonFilterTable = SMON2_MIB.controlTable<ModuleFilterEntry, FilterSettings>('drSmonFilterTable', '4.3.1', {
  description: 'Hosts and subnets that add to xsHostFilterTable for one source.',
  index: ['drSmonFilterModuleID', 'drSmonFilterIndex'],
  list: (context) => modulesOf(context).flatMap(({ filter }) => [...filter.values()]),
  key: ({ moduleId, place }) => [moduleId, place],
  settings: ({ subnet }) => ({ address: subnet.network, mask: maskOf(subnet) }),
  validate: ({ address, mask }, { index: [moduleId, place] }, context) => {
    if (!modulesOf(context)[moduleId - 1] || place > MODULE_PLACES)
      throw new SetError('noCreation', `expected a source's number, and a place up to ${MODULE_PLACES}`);
    return subnetWithMask(address, mask.toBytes()) ? undefined : 'expected a mask with its ones first';
  },
  create: ({ address, mask }, { index: [moduleId, place] }, context) => {
    const entry = { moduleId, place, subnet: subnetWithMask(address, mask.toBytes())! };
    modulesOf(context)[moduleId - 1].filter.set(place, entry);
    smonOf(context).filterChanged();
    return entry;
  },
  destroy: ({ moduleId, place }, context) => {
    modulesOf(context)[moduleId - 1].filter.delete(place);
    smonOf(context).filterChanged();
  },
  maxRows: 4 * MODULE_PLACES,
})
  .index(1, 'drSmonFilterModuleID', ModuleId, MODULE)
  .index(2, 'drSmonFilterIndex', Place, `The place, up to ${MODULE_PLACES}.`)
  .setting(3, 'drSmonFilterAddress', IpAddress, 'The host or subnet.', 'address')
  .setting(4, 'drSmonFilterMask', IpAddress, 'Its mask.', 'mask', { initial: Address.v4(-1) })
  .status(5, 'drSmonFilterStatus');

export const moduleGroup: Definition[] = [drSmonControlTable, drSmonEntityPlacementTable, drSmonFilterTable];
