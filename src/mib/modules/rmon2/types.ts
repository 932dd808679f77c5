import { FILTER_SOURCE, NO_LIMIT } from '../../../tables/rmon2/collection';
import { AddressOctets, DataSource, Integer32, oid, type Oid, SMON2_MIB } from '../../declare';
import { Syntax } from '../../model/syntax';

const HOST_FILTER_TABLE = [...SMON2_MIB.root, ...oid('2.3.1')];

export const LocalIndex = Integer32.range(1);
export const NetworkAddress = AddressOctets.size(1, 255);
export const MaxEntries = Integer32.range(NO_LIMIT);

/** A data source that can also be the OID of xsHostFilterTable. */
export const FilterableSource = new Syntax<number>(DataSource.facts, {
  encode: (source) => (source === FILTER_SOURCE ? HOST_FILTER_TABLE : DataSource.codec.encode(source)),
  decode: (wire) => ((wire as Oid).join() === HOST_FILTER_TABLE.join() ? FILTER_SOURCE : DataSource.codec.decode(wire)),
  conflict: (source, context) => (source === FILTER_SOURCE ? undefined : DataSource.codec.conflict?.(source, context)),
});

export const FILTERABLE_SOURCE = 'The source to watch, or xsHostFilterTable for what that matches on any source.';
export const TIME_MARK = 'Hides entries unchanged since this time.';
export const MAX_ENTRIES = 'Entries wanted; -1 for as many as the configuration allows.';
export const CREATED = 'When the entry was added.';
