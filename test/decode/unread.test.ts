import { configSchema } from '../../src/config/schema';
import { meterSettings } from '../../src/engine/meter-settings';
import { undecodedMessage } from '../../src/overview/undecoded';
import { Applications } from '../../src/records/applications';
import * as traffic from '../../src/synthetic';
import { bytes, encapsulate, hex, ms, type Packet, Scenario, zeros } from '../../src/synthetic';
import { analyzeMetrics } from '../support/exporter';
import { feedSource } from '../support/feed';
import { measure } from '../support/measure';
import { tempFile } from '../support/processes';

function queries(count: number, s = new Scenario()) {
  for (let left = count; left > 0; left--) s.udp().query().after(ms(5)).answer();
  return s;
}

function warningOf(packets: Packet[]) {
  return undecodedMessage(measure(packets, { tables: [] }).source.meterCounts, packets.length);
}

describe('the warning about frames that cannot be read', () => {
  test('says how many, and names the commonest types', () => {
    const s = queries(2);
    for (let left = 8; left > 0; left--) s.frame({ type: 0x88e5, payload: bytes(hex('2c00'), zeros(60)) });
    for (const type of [0x8906, 0x8906, 0x8906, 0x8906, 0x7777]) s.frame({ type, vlan: 5 });
    const strange = { ...s.packets()[0], linkType: 147 };
    expect(warningOf([...s, strange, strange, traffic.snap(s, 10)[0]])).toBe(
      '80% of the frames could not be decoded: 8 encrypted MACsec (EtherType 0x88e5), 4 unknown EtherType 0x8906, ' +
        '2 unknown link type 147, 1 of other types, 1 truncated.',
    );
  });

  test('looks into a mirror session', () => {
    const mirrored = encapsulate(new Scenario().frame({ type: 0x7777 }), 'erspan2');
    expect(warningOf(mirrored)).toContain('1 unknown EtherType 0x7777');
  });

  test('is not raised by ARP, LLDP, LACP or spanning tree, however many', () => {
    const s = new Scenario().arp().frame({ type: 0x88cc }).frame({ type: 0x8809 });
    s.frame({ type: 38, payload: bytes(hex('424203'), zeros(35)) });
    expect(warningOf(s.packets())).toBe(false);
  });

  test('is not raised by a few frames of an unknown type', () => {
    expect(warningOf(queries(20).frame({ type: 0x7777 }).packets())).toBe(false);
  });
});

describe('more tunnel ports', () => {
  function onPort(kind: 'vxlan' | 'geneve', port: number, s: Scenario) {
    const packets = encapsulate(queries(1, s).takeBefore(Infinity), kind);
    for (const packet of packets) packet.bytes.writeUInt16BE(port, 36);
    return packets;
  }
  const both = (s: Scenario) => [...onPort('vxlan', 4000, s), ...onPort('geneve', 4001, s.after(ms(10)))];
  const flows = { vxlan_ports: [4000], geneve_ports: [4001] };

  test('take effect on a reload', () => {
    const s = new Scenario();
    const measured = measure(both(s), { finish: false });
    expect(measured.results).toEqual([]);
    measured.source.meter.configure(meterSettings(configSchema.parse({ flows }), new Applications([])));
    feedSource(both(s.after(ms(10))), measured.source);
    expect(measured.results).toMatchObject([{ time: ms(5) }, { time: ms(5) }]);
  });

  test('reach a worker', async () => {
    const file = tempFile('tunnels.pcap', traffic.toPcap(both(new Scenario())));
    const scrape = await analyzeMetrics([file], { config: { flows, capture: { workers: 1 } } });
    expect(scrape.sum('rmon_art_response_seconds_count', { application: 'dns' })).toBe(2);
  });

  test('cannot be given to both kinds', () => {
    const { error } = configSchema.safeParse({ flows: { ...flows, geneve_ports: [4000] } });
    expect(error?.issues).toMatchObject([{ path: ['flows', 'geneve_ports'] }]);
  });
});

test('a pcap file whose version is in the other byte order is read', async () => {
  const file = traffic.toPcap(queries(1));
  file.subarray(4, 8).swap16();
  expect((await analyzeMetrics([tempFile('swapped.pcap', file)])).sum('rmon_link_frames_total')).toBe(2);
});
