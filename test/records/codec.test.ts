import fc from 'fast-check';
import { PROTOCOLS } from '../../src/protocols';
import { Part } from '../../src/records/account';
import { Applications } from '../../src/records/applications';
import { ByteReader, ByteWriter } from '../../src/records/bytes';
import { classOf, codecOf, type Fields } from '../../src/records/codec';
import { EVENTS } from '../../src/records/events';
import * as type from '../../src/records/field-types';
import { FLOW_DELTA_FIELDS, SENDER_FIELDS } from '../../src/records/flow-delta';
import { LOCATOR_FIELDS } from '../../src/records/packet-locator';
import { PARSED_FIELDS } from '../../src/records/parsed-fields';
import { NOT_DESCRIBED, SESSION_FIELDS, sessionField } from '../../src/records/session';
import { TIMING_FIELDS } from '../../src/records/timing';
import { MEASURED_FIELDS, RESPONSE_FIELDS } from '../../src/records/transaction';
import { Address } from '../../src/util/address';

const applications = new Applications(PROTOCOLS).all;

const NUMBERS = { Uint8: fc.nat(255), Uint16: fc.nat(65_535), Int32: fc.integer(), Float64: fc.double() };
const text = fc.oneof(fc.constantFrom('', 'GET'), fc.string({ unit: 'binary' }));
const address = fc.tuple(...Array(4).fill(fc.integer())).map((words) => new Address(...words));
const account = fc.array(fc.double(), { minLength: Part.Count, maxLength: Part.Count });
const optional = (value: fc.Arbitrary<unknown>) => fc.option(value, { nil: undefined, freq: 2 });
const ranges = fc.array(fc.record({ from: fc.integer(), to: fc.integer() }), { maxLength: 32 });

/** By the function that reads the type, which a field keeps when it adds to its type. */
const VALUES = new Map<unknown, () => fc.Arbitrary<unknown>>([
  [type.text.read, () => text],
  [type.recurringText.read, () => text],
  [type.application.read, () => fc.constantFrom(...applications)],
  [type.address.read, () => address],
  [type.account.read, () => account],
  [type.optionalMicros.read, () => optional(fc.double())],
  [sessionField.read, () => anyOf(SESSION_FIELDS).filter(({ serial }) => serial !== NOT_DESCRIBED)],
  [SESSION_FIELDS.proxiedClient.read, () => optional(address)],
  [TIMING_FIELDS.setUp.read, () => optional(account)],
  [FLOW_DELTA_FIELDS.client.read, () => anyOf(SENDER_FIELDS)],
  [LOCATOR_FIELDS.requestRanges.read, () => ranges],
  [
    LOCATOR_FIELDS.requestFingerprint.read,
    () => optional(fc.record({ head: NUMBERS.Int32, offset: NUMBERS.Uint16, word: NUMBERS.Int32 })),
  ],
]);

function anyOf(fields: Fields): fc.Arbitrary<Record<string, unknown>> {
  const values = Object.entries(fields).map(([name, field]) => {
    if (!('accessor' in field)) return [name, VALUES.get(field.read)!()];
    return [name, typeof field.initial === 'boolean' ? fc.boolean() : NUMBERS[field.accessor]];
  });
  return fc.record(Object.fromEntries(values));
}

function chainOf(list) {
  return list.reduce((earlier, range, at) => ({ ...range, length: at + 1, earlier }), undefined);
}

/** A record as a meter has it. */
function asWritten({ session, requestRanges, responseRanges, ...rest }) {
  return {
    ...rest,
    session: { ...session, describedAs: NOT_DESCRIBED },
    requestRanges: chainOf(requestRanges ?? []),
    responseRanges: chainOf(responseRanges ?? []),
  };
}

test.each(
  Object.entries({
    transaction: { ...MEASURED_FIELDS, ...PARSED_FIELDS },
    response: RESPONSE_FIELDS,
    timing: TIMING_FIELDS,
    locator: LOCATOR_FIELDS,
    flowDelta: FLOW_DELTA_FIELDS,
    ...EVENTS,
  }),
)('%s records arrive as they were written, also in an object that is reused', (_, fields: Fields) => {
  const [codec, reused] = [codecOf(fields), new (classOf(fields))()];
  const property = fc.property(fc.array(anyOf(fields), { minLength: 1, maxLength: 5 }), (records) => {
    const out = new ByteWriter(65_536);
    for (const record of records) codec.write(out, asWritten(record));
    const input = new ByteReader(out.bytes, applications);
    for (const record of records) expect(codec.read(input, reused)).toEqual(record);
    expect(input.at).toBe(out.at);
  });
  fc.assert(property, { seed: 2819, numRuns: 50 });
});

describe('a session', () => {
  const [facts] = fc.sample(anyOf(SESSION_FIELDS), { seed: 3273, numRuns: 1 });
  const sessionOn = (clientPort: number) => ({ ...facts, clientPort, describedAs: NOT_DESCRIBED });

  /** Gives what the reader makes of a session, and the bytes that it took. */
  function channel() {
    const out = new ByteWriter(1024);
    const input = new ByteReader(out.bytes, applications);
    return (session) => {
      out.at = input.at = 0;
      sessionField.write(out, session);
      return { read: sessionField.read(input, undefined), bytes: out.at };
    };
  }

  test('is described once, and again when it has changed, which leaves the old description as it was', () => {
    const [send, session] = [channel(), sessionOn(1)];
    const first = send(session);
    expect(send(session)).toEqual({ read: first.read, bytes: 2 });
    expect(send(Object.assign(session, sessionOn(2))).read.clientPort).toBe(2);
    expect(first.read.clientPort).toBe(1);
  });

  test('is never taken for another, however many come in between', () => {
    const [send, lasting] = [channel(), sessionOn(1)];
    const ports = new Set();
    for (let others = 0; others < 40_000; others++) {
      ports.add(send(lasting).read.clientPort);
      send(sessionOn(2));
    }
    expect(ports).toEqual(new Set([1]));
  });
});
