import { type Board, drillDown } from '../frame';
import { type Panel, Unit, graph, heatMap, listing } from '../panels';
import {
  SOURCE,
  TOP,
  nameLabel,
  select,
  type Selection,
  utilisation,
  withNames,
  withoutOther,
} from '../promql';
import type { ListingSpec } from '../specs';

const link = select(SOURCE);
const directions = select(SOURCE, 'instance, source, direction');
const named = (by: string): Selection => select(withoutOther(SOURCE, by.split(', ')[0]), by);

/** The throughput of the keys that carried most over the time range. */
function heaviest(
  title: string,
  what: string,
  by: string,
  name: string,
  { legend = `{{${by}}}`, addresses = [] as string[] } = {},
): Panel {
  const keys = named(by);
  const withName = (all: string, label: string): string =>
    addresses.includes(label) ? `${all} {{${nameLabel(label)}}}` : all;
  return graph({
    title,
    about: `The ${TOP} ${what} most over the time range. The rest is not drawn.`,
    lines: {
      [legend.replace(/\{\{(\w+)\}\}/g, withName)]: withNames(keys.busiest(keys.bits(name), name), addresses),
    },
    unit: Unit.Bits,
    stacked: true,
    none: 'None seen',
  });
}

/** `family` is a name without its ending `_bytes_total` or `_frames_total`. */
function totals(title: string, by: string, family: string, more?: Partial<ListingSpec>): Panel {
  const keys = named(by).overall;
  return listing({
    title,
    about: 'Over the whole time range, heaviest first.',
    by,
    limit: 50,
    width: 12,
    columns: {
      Bytes: { expr: keys.count(`${family}_bytes_total`), unit: Unit.Bytes },
      'Mean rate': { expr: keys.bits(`${family}_bytes_total`), unit: Unit.Bits },
      Frames: { expr: keys.count(`${family}_frames_total`) },
    },
    ...more,
  });
}

const broadcasts = link.rate('rmon_link_broadcast_frames_total');
const multicasts = link.rate('rmon_link_multicast_frames_total');

const links = [
  graph({
    title: 'Throughput',
    about: 'Everything on a mirror port or on loopback counts as "in".',
    lines: { '{{direction}}': select(SOURCE, 'direction').bits('rmon_link_bytes_total') },
    unit: Unit.Bits,
  }),
  graph({
    title: 'Utilisation',
    about:
      "The share of the link's speed. Where the system does not know it, set `links` in the configuration.",
    lines: { '{{instance}} {{source}} {{direction}}': utilisation(directions) },
    unit: Unit.Share,
    none: 'The speed of the link is not known',
    link: drillDown('traffic', 'Only this link', 'instance', 'source'),
  }),
  graph({
    title: 'Frames',
    about: 'By the kind of their destination address.',
    lines: {
      Unicast: `${link.rate('rmon_link_frames_total')} - ${broadcasts} - ${multicasts}`,
      Multicast: multicasts,
      Broadcast: broadcasts,
    },
    unit: Unit.Frames,
    stacked: true,
  }),
  heatMap({
    title: 'Frame sizes',
    about: 'Frames by their octets on the wire. Those above 1518 are jumbo, tagged or offloaded frames.',
    expr: link.buckets('rmon_link_frame_size_bytes'),
    unit: Unit.Bytes,
    cellUnit: Unit.Frames,
  }),
];

const PAIR = 'sender, receiver';
const ARROW = { legend: '{{sender}} → {{receiver}}' };
const HOST = { addresses: ['host'] };
const TWO_HOSTS = { addresses: ['sender', 'receiver'] };

export const board: Board = {
  title: 'Traffic',
  about: 'How full the links are, and with whose traffic.',
  rows: {
    Links: links,
    Protocols: [
      heaviest(
        'Top protocols',
        'protocols that carried',
        'application, transport, network',
        'rmon_protocol_bytes_total',
        { legend: '{{network}} {{transport}} {{application}}' },
      ),
      heaviest('Top VLANs', 'VLANs that carried', 'vlan', 'rmon_vlan_bytes_total'),
      totals('Protocols', 'application, transport, network', 'rmon_protocol', {
        width: 24,
        links: { application: drillDown('applications', 'Response times', 'application') },
      }),
    ],
    Hosts: [
      heaviest('Top senders', 'hosts that sent', 'host', 'rmon_host_sent_bytes_total', HOST),
      heaviest('Top receivers', 'hosts that received', 'host', 'rmon_host_received_bytes_total', HOST),
      heaviest('Top conversations', 'pairs that carried', PAIR, 'rmon_conversation_bytes_total', {
        ...ARROW,
        ...TWO_HOSTS,
      }),
      totals('Conversations', PAIR, 'rmon_conversation', TWO_HOSTS),
    ],
    Subnets: [
      heaviest('Top sending subnets', 'subnets that sent', 'subnet', 'rmon_subnet_sent_bytes_total'),
      heaviest(
        'Top receiving subnets',
        'subnets that received',
        'subnet',
        'rmon_subnet_received_bytes_total',
      ),
      heaviest('Top subnet pairs', 'pairs that carried', PAIR, 'rmon_subnet_pair_bytes_total', ARROW),
      totals('Subnet pairs', PAIR, 'rmon_subnet_pair'),
    ],
  },
};
