import fc from 'fast-check';
import type { Frame } from '../../src/capture/frame';
import { readHeaders, readLayers } from '../../src/decode/decoder';
import { readFastPath } from '../../src/decode/fast-path';
import { Packet } from '../../src/decode/packet';
import { feed, pad, Scenario } from '../../src/synthetic';

const s = new Scenario();
s.tcp().request().respond(200, { body: 300 }).close();
const USUAL = [...s.packets(), ...pad(s)];
const HEADER_BYTES = 54;

test('the short way through the usual headers agrees with the layers, whatever is changed in them', () => {
  let taken = 0;
  function compare(frame: Frame) {
    const [quick, layered] = [new Packet(), new Packet()];
    if (readFastPath(frame, new Packet())) taken++;
    readHeaders(frame, quick);
    const { bytes, view, seconds, nanoseconds, frames, headersRead, hopLimit } = quick;
    readLayers(frame, Object.assign(layered, { bytes, view, seconds, nanoseconds, frames }));
    expect({ ...quick, bytes: 0, view: 0 }).toEqual({ ...layered, bytes: 0, view: 0, headersRead, hopLimit });
  }
  const edits = fc.array(fc.tuple(fc.nat(HEADER_BYTES - 1), fc.nat(255)), { maxLength: 3 });
  const cuts = fc.oneof(fc.constant(Infinity), fc.nat(100));
  const property = fc.property(fc.constantFrom(...USUAL), edits, cuts, (packet, changes, snap) => {
    const bytes = Buffer.from(packet.bytes);
    for (const [at, value] of changes) bytes[at] = value;
    feed([{ ...packet, bytes: bytes.subarray(0, snap) }], { frame: compare });
  });
  fc.assert(property, { seed: 3, numRuns: 4000 });
  expect(taken).toBeGreaterThan(1000);
});
