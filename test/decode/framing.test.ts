import fc from 'fast-check';
import { Direction } from '../../src/capture/frame';
import * as traffic from '../../src/synthetic';
import { encapsulate, type Packets, relink, Scenario, snap } from '../../src/synthetic';
import { decoded } from './decoded';

const { LINK_NAMES, ENCAPSULATION_NAMES, EXTENSION_NAMES } = traffic;
const TEXT = 'a payload that is long enough to be cut into several fragments';

function sample() {
  const s = new Scenario();
  s.tcp({ handshake: false, clientPort: 1111 }).send(TEXT);
  s.udp({ ipv6: true, clientPort: 2222 }).reply(TEXT);
  return s.packets();
}

const content = { length: TEXT.length, payload: TEXT };
const SAMPLE = [
  { ip: '10.0.0.1 > 10.0.1.1', transport: { protocol: 6, ports: [1111, 80], ...content } },
  { ip: '2001:db8:1::1 > 2001:db8::1', transport: { protocol: 17, ports: [53, 2222], ...content } },
];

function expectSample(packets: Packets) {
  const { results, faults } = decoded(packets);
  expect({ results, faults }).toMatchObject({ results: SAMPLE });
  expect(faults).toEqual({});
}

describe('the innermost addresses, ports and payload are found', () => {
  test.each(LINK_NAMES)('on a %s link', (link) => expectSample(relink(sample(), link)));

  test.each(ENCAPSULATION_NAMES)('inside %s, over IPv4 and IPv6', (kind) => {
    expectSample(encapsulate(sample(), kind, 'v4'));
    expectSample(encapsulate(sample(), kind, 'v6'));
  });

  test.each(EXTENSION_NAMES)('after an IPv6 %s header', (name) =>
    expectSample(traffic.extendIpv6(sample(), name)),
  );

  test('in the NFLOG of a bridge, on a big-endian machine', () => {
    const logged = relink(sample(), 'nflog');
    for (const { bytes } of logged) {
      bytes[0] = 7;
      for (const attribute of [4, 12, 20]) bytes.subarray(attribute, attribute + 4).swap16();
    }
    expectSample(logged);
  });

  test('after a chain of extension headers', () =>
    expectSample(traffic.extendIpv6(sample(), ...EXTENSION_NAMES)));

  test('after IPv4 options', () => expectSample(traffic.addIpv4Options(sample(), 10)));

  test('when offload left the IP length 0', () => expectSample(traffic.offload(sample())));

  test('in any nest of tunnels, fragmented, on any link', () => {
    const tunnels = ENCAPSULATION_NAMES.slice(ENCAPSULATION_NAMES.indexOf('ipInIp'));
    const layer = fc.tuple(
      fc.constantFrom(...tunnels),
      fc.constantFrom('v4' as const, 'v6' as const),
      fc.boolean(),
    );
    fc.assert(
      fc.property(fc.array(layer, { maxLength: 4 }), fc.constantFrom(...LINK_NAMES), (layers, link) => {
        const nested = layers.reduce((packets, [kind, family, split]) => {
          const wrapped = encapsulate(packets, kind, family);
          return split ? traffic.fragment(wrapped, 64) : wrapped;
        }, sample());
        expectSample(relink(nested, link));
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe('octets', () => {
  const octetsOf = (packets: Packets) => decoded(packets).results.map(({ octets }) => octets);

  test('of an Ethernet frame include padding and the FCS, whatever was captured', () => {
    const s = new Scenario();
    for (const length of [42, 60, 61, 1514, 9014]) s.frame({ length });
    expect(octetsOf(s)).toEqual([64, 64, 65, 1518, 9018]);
    expect(octetsOf(snap(s, 20))).toEqual(octetsOf(s));
  });

  test('of other links are as reported, and of a tunnel those of the outer frame', () => {
    const s = new Scenario();
    s.udp().send('four');
    expect(octetsOf(relink(s, 'raw'))).toEqual([32]);
    expect(octetsOf(encapsulate(s, 'vxlan'))).toEqual([50 + 46 + 4]);
  });
});

test('Ethernet padding is not payload', () => {
  const s = new Scenario();
  s.tcp({ handshake: false }).ack('client').send('ab');
  s.udp().send('c');
  expect(decoded(traffic.pad(s)).results.map(({ transport }) => transport?.payload)).toEqual(['', 'ab', 'c']);
});

test.each([false, true])('an offloaded segment may pass 65,535 bytes (IPv6: %s)', (ipv6) => {
  const s = new Scenario();
  s.tcp({ ipv6, handshake: false, mss: 200_000 }).send(Buffer.alloc(150_000));
  expect(decoded(s).results[0].transport?.length).toBe(150_000);
  expect(decoded(snap(s, 96)).results[0].transport?.length).toBe(150_000);
});

test('the VLAN is the outermost id, without its priority', () => {
  const s = new Scenario().frame({ vlan: [0xa000 | 7, 8] }).frame({ vlan: 4094 });
  expect(decoded(s).results.map(({ vlan }) => vlan)).toEqual([7, 4094]);
});

test.each(['sll', 'sll2', 'nflog', 'pktap'] as const)('the %s header gives the direction', (link) => {
  const directions = decoded(relink(sample(), link)).results.map(({ direction }) => direction);
  expect(directions).toEqual([Direction.In, Direction.Out]);
});

test('a packet quoted in an ICMP error is not decoded', () => {
  const s = new Scenario();
  s.icmp({ server: '10.9.9.9' }).unreachable(sample()[0]);
  expect(decoded(s).results).toMatchObject([{ ip: '10.9.9.9 > 10.0.0.1', transport: { protocol: 1 } }]);
});

test.each([4789, 4790, 6081, 2152, 37_008])(
  'a DNS answer to client port %i is not taken for a tunnel',
  (clientPort) => {
    const s = new Scenario();
    const exchange = s.udp({ clientPort });
    const ids = [0x0000, 0x0100, 0x0800, 0x0cff, 0x30ff, 0x34ff, 0xffff];
    for (const id of ids) exchange.answer({ id });
    const { results, faults } = decoded(s);
    expect(results).toMatchObject(
      ids.map(() => ({ ip: '10.0.1.1 > 10.0.0.1', transport: { ports: [53, clientPort] } })),
    );
    expect(faults).toEqual({});
  },
);
