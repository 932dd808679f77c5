import type { Key } from '../model/instance-index';
import type { Oid } from '../model/oid';

/** A row of a control table, active or not. One that a manager made stays the same object until destroyed. */
export interface ControlRow<Live, Settings> {
  readonly index: Oid;
  /** What the tables layer runs for it, while it is active. */
  readonly live: Live | undefined;
  /** What the manager has set, on top of the defaults. Empty for a permanent row. */
  readonly draft: Partial<Settings>;
  /** Made by the probe or its configuration, so no manager can stop or remove it. */
  readonly isPermanent: boolean;
}

/** Joins a control table to the tables layer. Any hook may throw a SetError. */
export interface Control<Live, Settings, Context> {
  /** All that is running. Whatever `create` did not return is a permanent row. */
  list(context: Context): Iterable<Live>;
  key(live: Live): Key;
  settings(live: Live, context: Context): Settings;
  /** Why a row cannot be active with these settings, if it cannot. */
  validate?(settings: Settings, row: ControlRow<Live, Settings>, context: Context): string | undefined;
  /** Returns the object that `list` will give from now on. */
  create(settings: Settings, row: ControlRow<Live, Settings>, context: Context): Live;
  /** Called when a setting that is declared `live` is written in an active row. */
  update?(live: Live, settings: Settings, context: Context, written: Partial<Settings>): void;
  destroy(live: Live, context: Context): void;
  /** How many rows managers may make. */
  readonly maxRows?: number;
  /** Saves every row that managers make. A table with a StorageType column saves the nonVolatile ones. */
  readonly persistent?: boolean;
}

export const DEFAULT_MAX_ROWS = 64;

/** The keys of the columns that the framework keeps for every control table. */
export const enum Kept {
  Status = '$status',
  Owner = '$owner',
  Storage = '$storage',
}
