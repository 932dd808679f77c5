import type { CaptureKind, CaptureStatus } from '../capture/capture-source';
import type { Frame } from '../capture/frame';
import type { Config } from '../config/schema';
import type { Packet } from '../decode/packet';
import type { Applications } from '../records/applications';
import type { EventSink } from '../records/events';
import type { FlowDeltaSink } from '../records/flow-delta';
import type { TransactionSink } from '../records/transaction';
import type { TableUsage } from '../store/table-usage';
import type { Clock } from '../util/clock';
import type { Constructor } from '../util/registry';
import type { Micros } from '../util/time';
import type { LinkCounters } from './link-counters';

/** Sees every frame. The frames must then be copied from the meters, so add one only while it is needed. */
export type FrameTap = (frame: Frame, packet: Packet) => void;

/** What tables that span all sources are built from. */
export interface ProbeContext {
  /** Follows whichever source is furthest on. */
  readonly clock: Clock;
  readonly config: Config;
  readonly applications: Applications;
  readonly sources: readonly SourceContext[];
  /** The probe's one instance of a class. Its `configure` and `usage` are called like a table's. */
  shared<T extends object>(kind: Constructor<ProbeContext, T>): T;
}

/** What one source's tables are built from. */
export interface SourceContext {
  readonly probe: ProbeContext;
  /** From 1. */
  readonly index: number;
  readonly name: string;
  readonly kind: CaptureKind;
  readonly status: CaptureStatus;
  /** Stops at the end of a file. */
  readonly clock: Clock;
  readonly link: LinkCounters;
  readonly frameTaps: { add(tap: FrameTap): void; remove(tap: FrameTap): void };
  /** Has the meters report each request that outwaits one of these timeouts, which ascend, as `overdue`. */
  watchTimeouts(timeouts: readonly Micros[]): void;
  /** The source's one instance of a class in TABLES. */
  table<T extends object>(kind: Constructor<SourceContext, T>): T;
}

/** State that is kept per source. A table has only the methods that it needs. */
export interface Table extends Partial<EventSink & TransactionSink & FlowDeltaSink> {
  /** True while it reads the details of transactions that were neither slow nor failed. */
  readonly needsAllDetails?: boolean;
  /** Completes the work that it has put off. Only the engine calls this, and reading a table never does. */
  flush?(): void;
  /** Takes a new configuration while running, and keeps all that it does not change. */
  configure?(config: Config): void;
  /** The capture has ended: close the open intervals. */
  finish?(): void;
  usage?(): TableUsage[];
}

/** A constructor reads `source.probe.config`, and throws a ConfigError if that cannot work. */
export type TableClass = Constructor<SourceContext, Table>;
