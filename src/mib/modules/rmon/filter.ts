import { MAX_PATTERN_OCTETS } from '../../../config/sections/rmon/limits';
import type { Channel, ChannelSettings } from '../../../tables/rmon/channel';
import { Channels } from '../../../tables/rmon/channels';
import { type Filter, type FilterSettings, OPEN_FILTER } from '../../../tables/rmon/filter';
import { ProtocolMatcher } from '../../../tables/rmon/protocol-matcher';
import {
  Counter32,
  type Definition,
  DisplayString,
  EntryStatus,
  enumeration,
  flag,
  Integer32,
  LastCreateTime,
  OctetString,
  RMON2_MIB,
  RMON_MIB,
  SourceOid,
} from '../../declare';
import { ACTIVATED, NEVER_SHED, Packets, RowNumber, rowsOf, zero } from './shared';

const Pattern = OctetString.unless(({ length }) => (length > MAX_PATTERN_OCTETS ? `expected at most ${MAX_PATTERN_OCTETS} octets` : undefined));
const Offset = Integer32.units('Octets').unless((offset) => (offset < 0 ? 'an offset cannot be negative' : undefined));
const Protocol = Integer32.range(0).unless((localIndex, { engine }) =>
  localIndex === 0 || engine.shared(ProtocolMatcher).knows(localIndex) ? undefined : `no protocol has the local index ${localIndex}`,
);
const SourceNumber = RowNumber.unless((source, context) => SourceOid.codec.conflict?.(source, context));
const EventIndex = Integer32.range(0, 65535);
const EventStatus = enumeration({ eventReady: 1, eventFired: 2, eventAlwaysReady: 3 });

const filterTable = RMON_MIB.controlTable<Filter, FilterSettings>('filterTable', '7.1', {
  description: 'Each row is a pattern of bits that lets frames into a channel.',
  index: ['filterIndex'],
  ...rowsOf(
    ({ engine }) => engine.shared(Channels).filters,
    (filter) => filter.settings,
  ),
  update: (filter, { channel }, { engine }) => engine.shared(Channels).moveFilter(filter, channel),
  deviations: [`A pattern has at most ${MAX_PATTERN_OCTETS} octets.`, 'The status of every frame is 0, also above 1518 octets.'],
})
  .index(1, 'filterIndex', RowNumber, 'The number of the filter.', 'read-only')
  .setting(2, 'filterChannelIndex', RowNumber, 'The channel that it belongs to.', 'channel', { live: true })
  .setting(3, 'filterPktDataOffset', Offset, 'Where in the frame the data starts.', 'offset', { default: 0 })
  .setting(4, 'filterPktData', Pattern, 'The bytes to compare.', 'data', { initial: OPEN_FILTER.data })
  .setting(5, 'filterPktDataMask', Pattern, 'The bits that matter. Bytes left out matter in full.', 'mask', { initial: OPEN_FILTER.mask })
  .setting(6, 'filterPktDataNotMask', Pattern, 'Of these bits, one must differ.', 'notMask', { initial: OPEN_FILTER.notMask })
  .setting(7, 'filterPktStatus', Integer32, 'The error bits to compare.', 'status', { initial: 0 })
  .setting(8, 'filterPktStatusMask', Integer32, 'The error bits that matter.', 'statusMask', { initial: 0 })
  .setting(9, 'filterPktStatusNotMask', Integer32, 'Of these error bits, one must differ.', 'statusNotMask', { initial: 0 })
  .owner(10, 'filterOwner')
  .status(11, 'filterStatus', EntryStatus);

const filter2Table = filterTable
  .twin(RMON2_MIB, 'filter2Table', '7.4', {
    description: 'Ties a filter to entries of the protocol directory.',
    augments: true,
    deviations: [
      'A filter knows an application by its ports, not by content.',
      'An offset can count from a network or transport header only in an Ethernet frame with no tunnel, MPLS, PPPoE or IPv6 extension before that header.',
      'These columns cannot change while the filter is valid.',
    ],
  })
  .setting(1, 'filterProtocolDirDataLocalIndex', Protocol, 'The protocol from whose start the offset counts, or 0.', 'dataProtocol', { default: 0 })
  .setting(2, 'filterProtocolDirLocalIndex', Protocol, 'The protocol that the frame must be of, or 0.', 'protocol', { default: 0 });

const channelTable = RMON_MIB.controlTable<Channel, ChannelSettings>('channelTable', '7.2', {
  description: 'Each row takes the frames of a source that its filters select.',
  index: ['channelIndex'],
  ...rowsOf(
    ({ engine }) => engine.shared(Channels).channels,
    (channel) => channel.settings,
  ),
  update: (channel, _settings, _context, written) => channel.update(written),
  metrics: ['rmon_channel_matched_frames_total'],
})
  .index(1, 'channelIndex', RowNumber, 'The number of the channel.', 'read-only')
  .setting(2, 'channelIfIndex', SourceNumber, 'The number of the source to watch.', 'source')
  .setting(3, 'channelAcceptType', flag({ acceptMatched: 1, acceptFailed: 2 }), 'Takes what passes a filter, or the rest.', 'acceptsMatched', {
    initial: true,
  })
  .setting(4, 'channelDataControl', flag({ on: 1, off: 2 }), 'Whether frames reach the buffers and the event.', 'isOn', {
    default: false,
    live: true,
  })
  .setting(5, 'channelTurnOnEventIndex', EventIndex, 'The event that turns the channel on, or 0.', 'turnOnEvent', { initial: 0 })
  .setting(6, 'channelTurnOffEventIndex', EventIndex, 'The event that turns the channel off, or 0.', 'turnOffEvent', { initial: 0 })
  .setting(7, 'channelEventIndex', EventIndex, 'The event that a frame generates, or 0.', 'event', { initial: 0 })
  .setting(8, 'channelEventStatus', EventStatus, 'Whether the next frame generates the event.', 'eventStatus', { default: 'eventReady', live: true })
  .column(9, 'channelMatches', Packets, 'Frames accepted, whether on or off.', (channel) => channel.matchedFrames)
  .setting(10, 'channelDescription', DisplayString.size(0, 127), 'What the channel is for.', 'description', { initial: '', live: true })
  .owner(11, 'channelOwner')
  .status(12, 'channelStatus', EntryStatus);

const channel2Table = channelTable
  .twin(RMON2_MIB, 'channel2Table', '7.3', { description: 'What RMON2 adds to channelTable.', augments: true })
  .column(1, 'channelDroppedFrames', Counter32, NEVER_SHED, zero)
  .column(2, 'channelCreateTime', LastCreateTime, ACTIVATED, (channel) => channel.createdAt);

export const filterGroup: Definition[] = [filterTable, filter2Table, channelTable, channel2Table];
