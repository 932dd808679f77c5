import { artSection } from '../../../config/sections/response-time/art';
import { isAscending } from '../../../config/sections/response-time/shared';
import { ArtControls } from '../../../tables/response-time/art/art';
import { grantedArtSize, type ArtCollection } from '../../../tables/response-time/art/art-collection';
import { ArtProtocols } from '../../../tables/response-time/art/art-protocols';
import { ProtocolDirectory } from '../../../tables/rmon2/protocol-directory';
import type { ProtocolEntry, Support } from '../../../tables/rmon2/protocol-entry';
import { type Micros, Time } from '../../../util/time';
import { ART_MIB, Counter32, DataSource, type Definition, Integer32, listed, TimeStamp } from '../../declare';
import { SupportSyntax } from '../rmon2/protocol-dir';
import { boundariesOf, BOUNDARY_KEYS, type BoundarySettings, toBoundarySettings } from './boundaries';

/** Reading artControlTimeRemaining gives the countdown, and writing it sets the interval. */
interface Countdown {
  readonly remaining: Micros;
  readonly interval: Micros;
}

interface ControlSettings extends BoundarySettings {
  source: number;
  countdown: Countdown;
  timeout: Micros;
  size: number;
}

const DEFAULTS = artSection.parse({});
const REPORT_NUMBERS = 65_536;
const Seconds = Integer32.range(0, 86_400).seconds();
const Milliseconds = Integer32.range(0).milliseconds();
const CountdownSyntax = Seconds.as<Countdown>(
  ({ remaining }) => Math.ceil(remaining / Time.Second) * Time.Second,
  (interval) => ({ remaining: interval, interval }),
);

const protocolDir2Table = ART_MIB.table<ProtocolEntry, { support: Support }>('protocolDir2Table', '1', {
  description: 'Which protocols the ART reports have.',
  index: ['protocolDirID', 'protocolDirParameters'],
  augments: 'protocolDirEntry',
  access: 'read-create',
  rows: ({ engine }) => listed(engine.shared(ProtocolDirectory).entries, (entry) => [entry.identifier, entry.parameters]),
  editing: {
    settings: (entry, { engine }) => ({ support: engine.shared(ArtProtocols).supportOf(entry) }),
    validate: ({ support }, entry, { engine }) =>
      (support === 'notSupported') === (engine.shared(ArtProtocols).supportOf(entry) === 'notSupported')
        ? undefined
        : 'the probe decides what is supported',
    update: (entry, { support }, { engine }) => engine.shared(ArtProtocols).switch(entry, support !== 'supportedOff'),
    persistent: true,
  },
  deviations: ["A port that a manager has added is not supported: its transactions count under their application's entry."],
}).setting(1, 'protocolDir2ArtConfig', SupportSyntax, 'Whether the reports have the protocol. The metrics have it either way.', 'support');

export const artControlTable = ART_MIB.controlTable<ArtCollection, ControlSettings>('artControlTable', '2', {
  description: 'Each row reports the response times of one source.',
  index: ['artControlIndex'],
  list: ({ engine }) => engine.shared(ArtControls).rows.all,
  key: ({ index }) => [index],
  settings: ({ settings: { source, interval, boundaries, timeout, size }, timeRemaining }) => ({
    source,
    countdown: { remaining: timeRemaining, interval },
    ...toBoundarySettings(boundaries),
    timeout,
    size,
  }),
  validate: (settings) =>
    isAscending([...boundariesOf(settings), settings.timeout]) ? undefined : 'the six boundaries and the timeout must be in ascending order',
  create: (settings, { index }, { engine }) => {
    const { source, countdown, timeout, size } = settings;
    const wanted = { source, interval: countdown.interval, boundaries: boundariesOf(settings), timeout, size };
    return engine.shared(ArtControls).rows.add(index[0], wanted);
  },
  update: (collection, _settings, _context, { countdown, size }) => {
    if (countdown) collection.restart(countdown.interval);
    if (size !== undefined) collection.resize(size);
  },
  destroy: (collection, { engine }) => engine.shared(ArtControls).rows.remove(collection),
  maxRows: 8,
  deviations: [
    'The first report covers the time from the start of the row to the next aligned boundary.',
    'No request is waited for longer than flows.response_timeout.',
    'A new size applies from the next interval.',
    'artControlDroppedFrames counts one frame for each response, retry and timeout whose pair found no room.',
  ],
})
  .index(1, 'artControlIndex', Integer32.range(1, 65_535), 'The number of the collection.')
  .setting(2, 'artControlDataSource', DataSource, 'The source to watch.', 'source')
  .setting(3, 'artControlTimeRemaining', CountdownSyntax, 'Time to the next report. Writing sets the interval.', 'countdown', {
    initial: { remaining: DEFAULTS.interval, interval: DEFAULTS.interval },
    live: true,
  })
  .column(4, 'artControlDuration', Seconds, 'The interval.', ({ settings }) => settings.interval);
BOUNDARY_KEYS.forEach((key, at) =>
  artControlTable.setting(5 + at, `artControlRspTime${at + 1}`, Milliseconds, `Where bucket ${at + 2} begins.`, key, {
    initial: DEFAULTS.boundaries[at],
  }),
);
artControlTable
  .setting(11, 'artControlRspTimeout', Milliseconds, 'A later response counts as a timeout.', 'timeout', {
    initial: DEFAULTS.timeout,
  })
  .column(12, 'artControlRptStartTime', TimeStamp, 'When the interval of the present report began.', ({ report }) => report?.startedAt ?? 0)
  .setting(13, 'artControlRequestedSize', Integer32.range(-1, 65_535), 'Pairs wanted in a report; -1 lets the probe choose.', 'size', {
    initial: -1,
    live: true,
  })
  .granted(
    14,
    'artControlGrantedSize',
    Integer32.range(0, 65_535),
    'Pairs that a report can hold.',
    ({ grantedSize }) => grantedSize,
    ({ size }) => grantedArtSize(size),
  )
  .column(
    15,
    'artControlGeneratedRpts',
    Integer32.range(0, 65_535),
    'Reports made so far. It wraps.',
    ({ generatedReports }) => generatedReports % REPORT_NUMBERS,
  )
  .column(16, 'artControlDroppedFrames', Counter32, 'Events that are in no row of artTable, for lack of room.', ({ usage }) => usage.refusals)
  .owner(17, 'artControlOwner')
  .status(18, 'artControlStatus');

export const artControlGroup: Definition[] = [protocolDir2Table, artControlTable];
