import { Address } from '../../src/util/address';
import { Subnet } from '../../src/util/subnet';

test.each([
  ['192.0.2.255', '192.0.2.255'],
  ['2001:0DB8:0:0:1:0:0:1', '2001:db8::1:0:0:1'],
  ['::', '::'],
  ['64:ff9b::192.0.2.1', '64:ff9b::c000:201'],
])('%s is written %s', (text, canonical) => {
  expect(Address.parse(text)?.toString()).toBe(canonical);
});

test.each(['', '10.0.0', '10.0.0.0/33', '::/129', 'fe80::1%eth0', '10.0.0.0/8/8'])(
  '"%s" is no subnet',
  (text) => {
    expect(Subnet.parse(text)).toBeUndefined();
  },
);

test.each([
  ['10.1.2.3/16', '10.1.255.255', true],
  ['10.1.0.0/16', '10.2.0.0', false],
  ['0.0.0.0/0', '203.0.113.1', true],
  ['::/0', '203.0.113.1', false],
  ['2001:db8::/33', '2001:db8:7fff::1', true],
  ['2001:db8::/33', '2001:db8:8000::1', false],
])('%s contains %s: %s', (subnet, address, expected) => {
  expect(Subnet.parse(subnet)!.contains(Address.parse(address)!)).toBe(expected);
});
