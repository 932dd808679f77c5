// The types that a record's fields can have.
import { Address } from '../util/address';
import type { Micros } from '../util/time';
import { type Account, noAccount, Part } from './account';
import type { Application } from './applications';
import {
  classOf,
  codecOf,
  type Fields,
  type FixedField,
  type ValuesOf,
  type VariableField,
  type WrittenOf,
} from './codec';

export const flag: FixedField<boolean> = { accessor: 'Uint8', initial: false };
export const uint8: FixedField<number> = { accessor: 'Uint8', initial: 0 };
export const uint16: FixedField<number> = { accessor: 'Uint16', initial: 0 };
export const int32: FixedField<number> = { accessor: 'Int32', initial: 0 };
export const double: FixedField<number> = { accessor: 'Float64', initial: 0 };
export const micros: FixedField<Micros> = double;

/** A member of an enum of small numbers. */
export function oneOf<Value extends number>(initial: Value): FixedField<Value> {
  return { accessor: 'Uint8', initial };
}

export const text: VariableField<string> = {
  initial: '',
  write: (out, value) => out.text(value),
  read: (input) => input.text(),
};

/** Text that recurs, such as a method or a host name. It crosses once, and then as a number. */
export const recurringText: VariableField<string> = {
  initial: '',
  write: (out, value) => out.recurringText(value),
  read: (input) => input.recurringText(),
};

export const application: VariableField<Application> = {
  write: (out, { id }) => out.uint16(id),
  read: (input) => input.applications[input.uint16()],
};

const addressCodec = codecOf({ w0: int32, w1: int32, w2: int32, w3: int32 });

export const address: VariableField<Address> = { ...addressCodec, create: () => new Address() };

/** It is read into the array that the record has. */
export const account: VariableField<Micros[], Account> = {
  create: noAccount,
  write(out, parts) {
    const { view, at } = out;
    for (let part = 0; part < Part.Count; part++) view.setFloat64(at + 8 * part, parts[part], true);
    out.at += 8 * Part.Count;
  },
  read(input, parts) {
    const { view, at } = input;
    for (let part = 0; part < Part.Count; part++) parts[part] = view.getFloat64(at + 8 * part, true);
    input.at += 8 * Part.Count;
    return parts;
  },
};

export const optionalMicros = optional<Micros, Micros>({
  write: (out, time) => out.double(time),
  read: (input) => input.double(),
});

export function optional<Value, Written>(
  type: VariableField<Value, Written>,
): VariableField<Value | undefined, Written | undefined> {
  return {
    write(out, value) {
      out.uint8(value === undefined ? 0 : 1);
      if (value !== undefined) type.write(out, value);
    },
    read: (input, present) =>
      input.uint8() === 0 ? undefined : type.read(input, present ?? (type.create?.() as Value)),
  };
}

/** A record within a record. */
export function nested<List extends Fields>(fields: List): VariableField<ValuesOf<List>, WrittenOf<List>> {
  const Nested = classOf(fields);
  return { ...codecOf(fields), create: () => new Nested() };
}

/** A field that never crosses, as the main thread fills it in. */
export function local<Value>(initial?: Value): VariableField<Value> {
  return { initial, write() {}, read: (_, present) => present };
}
