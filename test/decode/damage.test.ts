import fc from 'fast-check';
import * as traffic from '../../src/synthetic';
import { encapsulate, type Packet, relink, Scenario, snap } from '../../src/synthetic';
import { fuzzOptions } from '../fuzz/runs';
import { decoded } from './decoded';

const TEXT = 'twenty bytes of data';

function sample() {
  const s = new Scenario();
  s.tcp({ handshake: false }).send(TEXT);
  s.udp({ ipv6: true }).send(TEXT);
  return s.packets();
}

const EVERY_FRAMING = [
  ...traffic.LINK_NAMES.flatMap((link) => relink(sample(), link)),
  ...traffic.ENCAPSULATION_NAMES.flatMap((kind) => encapsulate(sample(), kind)),
  ...traffic.extendIpv6(sample(), ...traffic.EXTENSION_NAMES),
];

function patched(packet: Packet, changes: [at: number, value: number][]) {
  const bytes = Buffer.from(packet.bytes);
  for (const [at, value] of changes) bytes[at % bytes.length] = value;
  return { ...packet, bytes };
}

test('a snap length shortens the payload and keeps its length on the wire', () => {
  const [segment] = sample();
  expect(decoded(snap([segment], 60)).results[0].transport).toMatchObject({ payload: 'twenty', length: 20 });
});

test('a frame cut at any byte is still counted, and nothing beyond the cut is read', () => {
  for (const packet of EVERY_FRAMING) {
    const cuts = Array.from({ length: packet.bytes.length }, (_, length) => snap([packet], length)[0]);
    // A whole frame first leaves its bytes in the reused buffer, where an overrun would find them.
    const [whole, ...afterWhole] = decoded([packet, ...cuts]).results;
    expect(afterWhole).toEqual(cuts.map((cut) => decoded([cut]).results[0]));
    expect(new Set(afterWhole.map(({ octets }) => octets))).toEqual(new Set([whole.octets]));
  }
});

test.each<[string, string, number, [number, number][]]>([
  ['an IPv4 header with another version', 'bad_ip_header', 0, [[14, 0x55]]],
  ['an IPv4 header under 20 bytes', 'bad_ip_header', 0, [[14, 0x44]]],
  ['an IPv4 length shorter than its header', 'bad_ip_header', 0, [[17, 19]]],
  ['a TCP header under 20 bytes', 'bad_transport_header', 0, [[46, 0x40]]],
  ['a TCP header longer than its packet', 'bad_transport_header', 0, [[46, 0xf0]]],
  ['an IPv6 header with another version', 'bad_ip_header', 1, [[14, 0x40]]],
  ['a UDP length under 8', 'bad_transport_header', 1, [[59, 7]]],
])('%s is counted as %s', (_, reason, index, changes) => {
  const { results, faults } = decoded([patched(sample()[index], changes)]);
  expect(faults).toEqual({ [reason]: 1 });
  expect(results).toMatchObject([{ transport: undefined }]);
});

test('an unknown link type, a cut header and endless nesting each have their reason', () => {
  const [segment] = sample();
  const nested = Array.from({ length: 50 }).reduce<Packet[]>(
    (packets) => encapsulate(packets, 'gre'),
    [segment],
  );
  const { results, faults } = decoded([{ ...segment, linkType: 147 }, ...snap([segment], 30), ...nested]);
  expect(faults).toEqual({ unknown_link_type: 1, truncated: 1, too_deep: 1 });
  expect(results).toHaveLength(3);
});

test('damaged headers never make the decoder throw or report a negative length', () => {
  const changes = fc.array(fc.tuple(fc.nat(140), fc.oneof(fc.nat(255), fc.constantFrom(0, 255))), {
    maxLength: 6,
  });
  fc.assert(
    fc.property(fc.constantFrom(...EVERY_FRAMING), changes, fc.nat(250), (packet, damage, length) => {
      for (const { transport } of decoded(snap([patched(packet, damage)], length)).results) {
        expect(transport?.length ?? 0).toBeGreaterThanOrEqual(transport?.payload.length ?? 0);
      }
    }),
    fuzzOptions(2, 5000),
  );
});

test('an IP length that runs past its PPPoE session does not turn padding into payload', () => {
  const [packet] = encapsulate(sample(), 'pppoe');
  const pppoeLength = 19;
  const shortened = patched(packet, [[pppoeLength, packet.bytes[pppoeLength] - ' bytes of data'.length]]);
  expect(decoded([shortened]).results[0].transport).toMatchObject({ payload: 'twenty', length: 6 });
});
