import type { CaptureStatus } from '../capture/capture-source';
import { FAULT_NAMES } from '../decode/layer';
import type { UnreadFraming } from '../decode/unread-framings';
import type { TableUsage } from '../store/table-usage';
import { grouped } from '../util/grouped';
import { type DecryptionCounts, sumOfDecryptions } from './decryption';

export interface AnomalyCount {
  readonly application: string;
  readonly reason: string;
  readonly count: number;
}

/** What a meter has counted of its own work since it started. */
export interface MeterCounts {
  /** In the order of FAULT_NAMES. */
  readonly undecodedFrames: readonly number[];
  readonly unreadFramings: readonly UnreadFraming[];
  readonly duplicateFrames: number;
  /** Packets that a host showed again on another interface. */
  readonly repeatedFrames: number;
  readonly repeatedOctets: number;
  readonly flows: number;
  readonly clockSteps: number;
  readonly anomalies: readonly AnomalyCount[];
  /** Only once it has been given TLS keys. */
  readonly decryptions: DecryptionCounts | undefined;
  readonly usage: readonly TableUsage[];
}

export interface MeterStatus {
  readonly counts: MeterCounts;
  readonly capture: CaptureStatus;
  /** What a parser has thrown since the last status. */
  readonly parserFault?: string;
}

function sum<Item>(items: readonly Item[], read: (item: Item) => number): number {
  return items.reduce((total, item) => total + read(item), 0);
}

export function sumOfCounts(all: readonly MeterCounts[]): MeterCounts {
  const anomalies = grouped(
    all.flatMap(({ anomalies }) => anomalies),
    ({ application, reason }) => `${application} ${reason}`,
  );
  const framings = grouped(
    all.flatMap(({ unreadFramings }) => unreadFramings),
    ({ fault, type }) => `${fault} ${type}`,
  );
  const usage = grouped(
    all.flatMap(({ usage }) => usage),
    ({ name }) => name,
  );
  return {
    undecodedFrames: FAULT_NAMES.map((_, fault) => sum(all, ({ undecodedFrames }) => undecodedFrames[fault])),
    unreadFramings: Array.from(framings.values(), (same) => ({
      ...same[0],
      frames: sum(same, ({ frames }) => frames),
    })),
    duplicateFrames: sum(all, ({ duplicateFrames }) => duplicateFrames),
    repeatedFrames: sum(all, ({ repeatedFrames }) => repeatedFrames),
    repeatedOctets: sum(all, ({ repeatedOctets }) => repeatedOctets),
    flows: sum(all, ({ flows }) => flows),
    // Every worker sees the same steps.
    clockSteps: Math.max(0, ...all.map(({ clockSteps }) => clockSteps)),
    anomalies: Array.from(anomalies.values(), (same) => ({
      ...same[0],
      count: sum(same, ({ count }) => count),
    })),
    decryptions: sumOfDecryptions(all.map(({ decryptions }) => decryptions)),
    usage: Array.from(usage, ([name, same]) => ({
      name,
      size: sum(same, ({ size }) => size),
      capacity: sum(same, ({ capacity }) => capacity),
      evictions: sum(same, ({ evictions }) => evictions),
      refusals: sum(same, ({ refusals }) => refusals),
    })),
  };
}

/** What remains of a meter that has gone: its counters, but none of its tables. */
export function withoutTables(counts: MeterCounts): MeterCounts {
  return { ...counts, usage: counts.usage.map((usage) => ({ ...usage, size: 0, capacity: 0 })) };
}
