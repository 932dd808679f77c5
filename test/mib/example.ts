import {
  Counter32,
  DataSource,
  DisplayString,
  EntryStatus,
  Integer32,
  listed,
  type MibContext,
  RowStatus,
  type Syntax,
} from '../../src/mib/declare';
import { MibModule } from '../../src/mib/model/module';
import { Clock } from '../../src/util/clock';
import { manage } from '../support/mib';

/** Under the enterprise number that RFC 5612 sets aside for examples. */
export const EXAMPLE_MIB = new MibModule('EXAMPLE-MIB', '1.3.6.1.4.1.32473');

export function bareContext() {
  return {
    engine: { clock: new Clock(), sources: [{}, {}], flush() {} },
  } as unknown as MibContext;
}

export interface MeterSettings {
  source: number;
  low: number;
  high: number;
  label: string;
}

export interface Meter {
  index: number;
  settings: MeterSettings;
  frames: number | bigint;
}

/** A small MIB over a stand-in for the tables layer, which starts with the permanent meter 1. */
export function meterMib(status: Syntax<string> = RowStatus) {
  const meters = new Set<Meter>([
    { index: 1, settings: { source: 1, low: 1, high: 9, label: 'first' }, frames: 0 },
  ]);
  const state = { limit: 5, links: new Set<{ index: number; meter: number }>() };
  const meterTable = EXAMPLE_MIB.controlTable<Meter, MeterSettings>('meterTable', '1', {
    description: 'Meters.',
    index: ['meterIndex'],
    maxRows: 3,
    list: () => meters,
    key: (meter) => [meter.index],
    settings: (meter) => meter.settings,
    validate: ({ low, high }) => (low < high ? undefined : 'low must be below high'),
    create(settings, row) {
      if (settings.label === 'faulty') throw new Error('the tables layer failed');
      const meter = { index: row.index[0], settings, frames: 0 };
      meters.add(meter);
      return meter;
    },
    update: (meter, settings) => (meter.settings = settings),
    destroy: (meter) => meters.delete(meter),
  })
    .index(1, 'meterIndex', Integer32.range(1, 65535), 'Its number.', 'read-only')
    .setting(2, 'meterSource', DataSource, 'What it watches.', 'source')
    .setting(3, 'meterLow', Integer32.range(0, 100), 'Lower bound.', 'low', { default: 10 })
    .setting(4, 'meterHigh', Integer32.range(0, 100), 'Upper bound.', 'high', { default: 20, live: true })
    .column(5, 'meterPkts', Counter32, 'Frames seen.', (meter) => meter.frames)
    .owner(6, 'meterOwner')
    .storage(7, 'meterStorage')
    .status(8, 'meterStatus', status);
  const twin = meterTable
    .twin(EXAMPLE_MIB, 'meter2Table', '2', { description: 'More of each meter.', augments: true })
    .highCapacity(1, 'meterOverflowPkts', 'meterHCPkts', 'meterPkts')
    .setting(3, 'meterLabel', DisplayString.size(0, 8), 'Its name.', 'label', { initial: '' });
  const linkTable = EXAMPLE_MIB.controlTable('linkTable', '3', {
    description: 'Rows that need a meter.',
    index: ['linkIndex'],
    persistent: true,
    list: () => state.links,
    key: (link) => [link.index],
    settings: ({ meter }) => ({ meter }),
    validate: ({ meter }) => ([...meters].some(({ index }) => index === meter) ? undefined : 'no such meter'),
    create({ meter }, row) {
      const link = { index: row.index[0], meter };
      state.links.add(link);
      return link;
    },
    destroy: (link) => state.links.delete(link),
  })
    .index(1, 'linkIndex', Integer32.range(1, 65535), 'Its number.')
    .setting(2, 'linkMeter', Integer32, 'The meter.', 'meter')
    .status(3, 'linkStatus', EntryStatus);
  const limit = EXAMPLE_MIB.scalar('limit', '4', Integer32.range(1, 9), 'A limit.', () => state.limit, {
    set: (value) => (state.limit = value),
    persistent: true,
  });
  const bounds = EXAMPLE_MIB.table('boundsTable', '5', {
    description: 'Settings of rows that managers cannot create.',
    index: ['meterIndex'],
    rows: () => listed(meters, (meter) => [meter.index]),
    editing: {
      settings: (meter) => meter.settings,
      validate: ({ low, high }) => (low < high ? undefined : 'low must be below high'),
      update: (meter, settings) => (meter.settings = settings),
      persistent: true,
    },
  })
    .setting(1, 'boundsLow', Integer32, 'Lower bound.', 'low')
    .setting(2, 'boundsHigh', Integer32, 'Upper bound.', 'high');
  return { meters, state, manager: manage(bareContext(), [meterTable, twin, linkTable, limit, bounds]) };
}
