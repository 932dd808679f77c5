import type { Address } from '../../util/address';
import { type Micros, Time } from '../../util/time';
import { ControlSet, defaultRows } from '../control-set';
import type { ProbeContext, SourceContext } from '../table';
import { type Gain, TopN } from '../top-n';
import { type Collection, FILTER_SOURCE } from './collection';
import type { CollectionSet } from './collection-set';
import { Counter } from './layer-rows';
import { listedRows } from './listed-rows';
import type { ProtocolEntry } from './protocol-entry';

export const DEFAULT_REPORT_SIZE = 150;
const DEFAULT_INTERVAL = 5 * Time.Minute;

/** What a report is sorted by, and which table shows it. */
export interface RateBase {
  readonly by: 'frames' | 'octets';
  /** Of hosts. */
  readonly direction?: 'sent' | 'received';
  /** Of a matrix by protocol: whether to rank protocols that have counted children too. */
  readonly allLayers?: boolean;
  readonly highCapacity?: boolean;
}

export interface RankingSettings {
  readonly collection: number;
  readonly base: RateBase;
  readonly duration: Micros;
  readonly size: number;
  /** Unless this is false, each report is followed by the next. */
  readonly repeats?: boolean;
}

export interface Gains {
  readonly frames: number;
  readonly octets: number;
}

export interface RankedEntry {
  /** Local indexes. */
  readonly network: number;
  readonly protocol: number;
  readonly sender: Address;
  /** The sender again, in a report of hosts. */
  readonly receiver: Address;
  readonly forward: Gains;
  readonly reverse: Gains;
}

function isTerminal({ children }: ProtocolEntry): boolean {
  for (const child of children.values()) if (child.settings.matrix === 'supportedOn') return false;
  return true;
}

/** A row of a top-N control table. */
export class Ranking {
  /** A row of a matrix holds two entries, so each item has one for each direction. */
  readonly topN: TopN<RankedEntry[]>;

  constructor(
    readonly index: number,
    readonly settings: RankingSettings,
    probe: ProbeContext,
    private readonly collections: CollectionSet,
    private readonly layer: 'network' | 'application',
  ) {
    const subject = {
      table: () => this.collection?.[layer].table,
      rate: (slot: number, gain: Gain) => this.rate(slot, gain),
      entry: (slot: number, gain: Gain) => this.sides.map((side) => this.entry(slot, side, gain)),
    };
    this.topN = new TopN(probe.clock, subject, settings.size, { repeats: settings.repeats ?? true });
    this.topN.start(settings.duration);
  }

  get collection(): Collection | undefined {
    return this.collections.get(this.settings.collection);
  }

  /** Of the latest report, highest first. */
  get entries(): RankedEntry[] {
    const { by } = this.settings.base;
    const entries = this.topN.entries.flat().filter(({ forward }) => forward[by] > 0);
    return entries.sort((a, b) => b.forward[by] - a.forward[by]).slice(0, this.topN.grantedSize);
  }

  close(): void {
    this.topN.close();
  }

  private get sides(): number[] {
    const { direction } = this.settings.base;
    return direction ? [Number(direction === 'received')] : [0, 1];
  }

  private rate(slot: number, gain: Gain): number {
    const { by, direction, allLayers } = this.settings.base;
    const counter = by === 'frames' ? Counter.Frames : Counter.Octets;
    if (direction) return gain(slot, direction === 'sent' ? counter : counter + Counter.PerSide);
    const rate = Math.max(gain(slot, counter), gain(slot, counter + Counter.PerSide));
    if (rate === 0 || this.layer === 'network' || allLayers) return rate;
    return isTerminal(this.collection!.protocolOf(slot)) ? rate : 0;
  }

  private entry(slot: number, side: number, gain: Gain): RankedEntry {
    const collection = this.collection!;
    const { isPair } = collection.kind;
    const row = this.layer === 'network' ? slot : collection.parentOf(slot);
    const network = collection.networkProtocol(row);
    const gains = (of: number): Gains => ({
      frames: gain(slot, of * Counter.PerSide + Counter.Frames),
      octets: gain(slot, of * Counter.PerSide + Counter.Octets),
    });
    const sender = collection.address(row, isPair ? side : 0);
    const receiver = collection.address(row, isPair ? 1 - side : 0);
    return {
      network: network.localIndex,
      protocol: (this.layer === 'network' ? network : collection.protocolOf(slot)).localIndex,
      sender,
      receiver,
      forward: gains(side),
      reverse: gains(isPair && sender.equals(receiver) ? side : 1 - side),
    };
  }
}

interface ConfiguredRanking {
  readonly index: number;
  readonly source?: string;
  readonly collection?: number;
  readonly rank_by: `${'' | 'in_' | 'out_'}${'frames' | 'bytes'}`;
  readonly interval: Micros;
  readonly size: number;
  readonly all_layers?: boolean;
  readonly high_capacity?: boolean;
}

function settingsOf(row: ConfiguredRanking, source: SourceContext): RankingSettings {
  const { rank_by: rankBy, collection = source.index, interval: duration, size } = row;
  const base: RateBase = {
    by: rankBy.endsWith('frames') ? 'frames' : 'octets',
    direction: rankBy.startsWith('in_') ? 'received' : rankBy.startsWith('out_') ? 'sent' : undefined,
    allLayers: row.all_layers,
    highCapacity: row.high_capacity,
  };
  return { collection, base, duration, size };
}

/** The rows of one top-N control table. */
export class RankingSet extends ControlSet<RankingSettings, Ranking> {
  private readonly finished = new Set<number>();

  constructor(
    private readonly probe: ProbeContext,
    readonly collections: CollectionSet,
    layer: 'network' | 'application',
    private readonly path: readonly string[],
    private readonly defaultBase: RateBase,
  ) {
    super((index, settings) => new Ranking(index, settings, probe, collections, layer));
  }

  /** Call it after the collections have been configured. */
  configure(hasDefaults: boolean, rows: readonly ConfiguredRanking[]): void {
    const { sources } = this.probe;
    const usual = { base: this.defaultBase, duration: DEFAULT_INTERVAL, size: DEFAULT_REPORT_SIZE };
    this.reconcile([
      ...(hasDefaults ? defaultRows(sources, ({ index }) => ({ ...usual, collection: index })) : []),
      ...listedRows(sources, this.path, rows, 'collection', settingsOf),
    ]);
  }

  /** A capture has ended: reports the open intervals that nothing more can add to. */
  finish(source: number): void {
    if (this.finished.add(source).size === this.probe.sources.length) this.finished.add(FILTER_SOURCE);
    for (const { collection, topN } of this.all) {
      if (collection && this.finished.has(collection.settings.source)) topN.finish();
    }
  }
}
