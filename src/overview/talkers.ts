import type { Source } from '../engine/source';
import { Rmon2 } from '../tables/rmon2/rmon2';
import {
  topConversations,
  topHosts,
  topProtocols,
  topSubnets,
  type SentAndReceived,
} from '../tables/rmon2/top';
import { Smon } from '../tables/smon/smon';
import { Address } from '../util/address';
import { type Listing, pageOfArray } from './listing';
import type { ConversationRow, HostRow, ProtocolRow, SubnetRow, TwoWayVolume } from './model';
import { hostName } from './names';

const BY_BYTES_ALONE = { filters: [], sorts: [] };

function volumeOf({ sent, received }: SentAndReceived): TwoWayVolume {
  return {
    frames: sent.frames + received.frames,
    bytes: sent.bytes + received.bytes,
    sent_frames: sent.frames,
    sent_bytes: sent.bytes,
    received_frames: received.frames,
    received_bytes: received.bytes,
  };
}

/** The settings to raise, because the table behind a list has had to evict rows. */
export function outgrownLimits({ probe, index }: Source): string[] {
  const { hosts, matrix } = probe.shared(Rmon2);
  const tables = {
    'rmon2.max_hosts': hosts,
    'rmon2.max_matrix_entries': matrix,
    'smon.max_subnet_entries': probe.shared(Smon).subnets,
  };
  return Object.entries(tables).flatMap(([key, table]) =>
    table.of(index).at(0)?.network.table.evictions ? key : [],
  );
}

export const hosts: Listing<HostRow> = {
  ...BY_BYTES_ALONE,
  read: (view, { offset, limit }) => ({
    total: view.source.probe.shared(Rmon2).hosts.of(view.source.index).at(0)?.network.table.size ?? 0,
    offset,
    items: topHosts(view.source, offset + limit)
      .slice(offset)
      .map((row) => ({
        host: row.host,
        host_name: hostName(view, Address.parse(row.host)!),
        ...volumeOf(row),
      })),
  }),
};

export const conversations: Listing<ConversationRow> = {
  ...BY_BYTES_ALONE,
  read: (view, { offset, limit }) => ({
    total: view.source.probe.shared(Rmon2).matrix.of(view.source.index).at(0)?.network.table.size ?? 0,
    offset,
    items: topConversations(view.source, offset + limit)
      .slice(offset)
      .map((row) => ({
        host: row.host,
        host_name: hostName(view, Address.parse(row.host)!),
        peer: row.peer,
        peer_name: hostName(view, Address.parse(row.peer)!),
        ...volumeOf(row),
      })),
  }),
};

/** The prefixes that share a name are one subnet. */
function subnetCount({ probe, index }: Source): number {
  const { subnets: collections, subnetMap } = probe.shared(Smon);
  const table = collections.of(index).at(0)?.network.table;
  const names = new Set<string>();
  let unnamed = 0;
  table?.forEach((slot) => {
    const name = subnetMap.nameOf(table.ints, table.keyAt(slot));
    if (name === undefined) unnamed++;
    else names.add(name);
  });
  return unnamed + names.size;
}

export const subnets: Listing<SubnetRow> = {
  ...BY_BYTES_ALONE,
  read: ({ source, showsNames }, { offset, limit }) => ({
    total: subnetCount(source),
    offset,
    items: topSubnets(source, offset + limit)
      .slice(offset)
      .map((row) => ({
        subnet: showsNames ? row.subnet : row.prefixes[0],
        prefixes: row.prefixes,
        ...volumeOf(row),
      })),
  }),
};

export const protocols: Listing<ProtocolRow> = {
  ...BY_BYTES_ALONE,
  read: ({ source }, range) => pageOfArray(topProtocols(source, Infinity), range, (row) => row),
};
