// All that a file of declarations needs. See docs/mib-tables.md.
export type { MibContext } from './context';
export * from './model/conventions';
export { bare, IndexReader, type Key } from './model/instance-index';
export * from './model/known-modules';
export type { Definition, Notification } from './model/module';
export { oid, type Oid } from './model/oid';
export type { Syntax } from './model/syntax';
export type { ControlTable } from './model/control-table';
export type { Table } from './model/table';
export * from './model/types';
export { SetError } from './model/value';
export { listed, numbered, ordered, Rows } from './rows/rows';
export { type Slot, SlotOrder } from './rows/slot-order';
export type { Control, ControlRow } from './writes/control';
