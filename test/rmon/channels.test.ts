import type { AddressInfo } from 'node:net';
import express from 'express';
import { demoPackets, hex, ms, relink, Scenario, seconds } from '../../src/synthetic';
import { EventBus } from '../../src/tables/rmon/event-bus';
import { ProtocolDirectory } from '../../src/tables/rmon2/protocol-directory';
import { captureBufferRouter } from '../../src/web/capture-buffers';
import { describeWithPeers, testWithPeers } from '../support/peers';
import { tshark } from '../support/tshark';
import { startProbe } from './probe';

const ALLOWED = { capture_buffers: { enabled: true } };
const EVERYTHING = { index: 1, accept: 'failed' };
const ARP = { offset: 12, data: '08 06' };

/** Frames of 72 bytes, each filled with its number. One takes 200 octets of a buffer. */
function numbered(from: number, to: number) {
  const scenario = new Scenario();
  for (let number = from; number <= to; number++)
    scenario.frame({ at: ms(number), payload: Buffer.alloc(58, number) });
  return scenario;
}

describeWithPeers(['tshark'], 'filters beside display filters', () => {
  const packets = [
    ...demoPackets(0, seconds(3)),
    ...new Scenario().at(seconds(3)).arp().frame({ length: 20 }),
  ];
  const extra = new Scenario().at(seconds(4));
  extra.tcp({ vlan: 5 }).request('GET /').respond(200).close();
  extra.tcp({ ipv6: true }).request('GET /').respond(200).close();
  packets.push(...extra);
  const matching = (filter: string) => tshark(packets, ['frame.number'], { filter }).length;

  test.each([
    ['frame[12:2] == 08:06 || frame[0] & 1', { filters: [ARP, { data: '01', mask: '01' }] }],
    ['!(frame[12:2] == 08:06)', { filters: [ARP], accept: 'failed' }],
    ['frame[12] == 08 && frame[13] != 00', { filters: [{ offset: 12, data: '0800', not_mask: '00ff' }] }],
    ['frame.cap_len >= 101', { filters: [{ offset: 100, data: '00', mask: '00' }] }],
  ])('%s', async (filter, channel) => {
    const { manager, feed, scrape } = startProbe({
      rmon: { channels: [{ index: 3, description: 'test', ...channel }] },
    });
    feed(packets);
    const expected = matching(filter);
    expect(expected).toBeGreaterThan(0);
    expect(manager.get('channelMatches.3')).toBe(expected);
    expect(
      (await scrape()).sum('rmon_channel_matched_frames_total', { channel: '3', description: 'test' }),
    ).toBe(expected);
  });

  test.each([
    [
      'ip && tcp.flags.syn == 1',
      '00000800 00000006',
      { filterPktDataOffset: 13, filterPktData: hex('02'), filterPktDataMask: hex('02') },
    ],
    [
      'ipv6 && tcp.flags.fin == 1',
      '000086dd 00000006',
      { filterPktDataOffset: 13, filterPktData: hex('01'), filterPktDataMask: hex('01') },
    ],
    ['ip.proto == 17', '00000800', { filterPktDataOffset: 9, filterPktData: hex('11') }],
    [
      'ipv6 && tcp.port == 80 && tcp.payload[0:3] == "GET"',
      '000086dd 00000006 00000050',
      { filterPktData: Buffer.from('GET') },
    ],
  ])('%s, counted from the start of a protocol', async (filter, identifier, pattern) => {
    const { engine, manager, create, feed } = startProbe();
    const { localIndex } = engine.shared(ProtocolDirectory).withIdentifier(hex(`00000001 ${identifier}`))!;
    await create('filterStatus', 1, {
      filterChannelIndex: 3,
      filterProtocolDirDataLocalIndex: localIndex,
      filterProtocolDirLocalIndex: localIndex,
      ...pattern,
    });
    await create('channelStatus', 3, { channelIfIndex: 1 });
    feed(packets);
    const expected = matching(filter);
    expect(expected).toBeGreaterThan(0);
    expect(manager.get('channelMatches.3')).toBe(expected);
  });
});

describe('channels', () => {
  test('frames are tapped only while there is a channel', async () => {
    const { source, manager, create } = startProbe();
    await create('channelStatus', 1, { channelIfIndex: 1 });
    expect(source.frameTaps.areWanted).toBe(true);
    await manager.mustSet({ 'channelStatus.1': 'invalid' });
    expect(source.frameTaps.areWanted).toBe(false);
    await expect(create('channelStatus', 2, { channelIfIndex: 2 })).rejects.toThrow('there is no source 2');
  });

  test.each([
    [{}, 1],
    [{ filterPktStatus: 4, filterPktStatusMask: 4 }, 0],
    [{ filterPktStatus: 0, filterPktStatusMask: 7, filterPktStatusNotMask: 7 }, 0],
    [{ filterPktStatus: 4, filterPktStatusMask: 7, filterPktStatusNotMask: 4 }, 1],
  ])('a good frame meets the status filter %j %d times', async (status, matches) => {
    const { manager, create, feed } = startProbe();
    await create('channelStatus', 1, { channelIfIndex: 1 });
    await create('filterStatus', 1, { filterChannelIndex: 2, ...status });
    feed(numbered(1, 1));
    await manager.mustSet({ 'filterChannelIndex.1': 1 });
    feed(numbered(2, 2));
    expect(manager.get('channelMatches.1')).toBe(matches);
  });

  test('the event of one channel turns another on, once until it is made ready again', async () => {
    const trigger = {
      index: 2,
      filters: [
        { offset: 14, data: '03' },
        { offset: 14, data: '05' },
      ],
      event: 7,
    };
    const recorder = { ...EVERYTHING, enabled: false, turn_on_event: 7, turn_off_event: 8, buffer: {} };
    const { engine, manager, values, feed } = startProbe({
      rmon: { ...ALLOWED, channels: [trigger, recorder] },
    });
    const events = engine.shared(EventBus);
    const generate = jest.fn((index: number) => (events.announce(index), true));
    events.generate = generate;
    feed(numbered(1, 5));
    events.announce(8);
    feed(numbered(6, 7));
    expect(values('captureBufferPacketID')).toEqual([3, 4, 5]);
    expect(manager.walk('channelMatches')).toEqual({ 1: 7, 2: 2 });
    expect([generate.mock.calls.length, manager.get('channelEventStatus.2')]).toEqual([1, 'eventFired']);
    await manager.mustSet({ 'channelEventStatus.2': 'eventAlwaysReady' });
    feed(numbered(3, 5));
    expect(generate).toHaveBeenCalledTimes(3);
  });
});

describe('capture buffers', () => {
  test('exist only while the configuration allows them', async () => {
    expect(() => startProbe({ rmon: { channels: [{ index: 1, buffer: {} }] } })).toThrow(
      'rmon.capture_buffers.enabled',
    );
    const { manager, create, reload } = startProbe();
    expect(await create('bufferControlStatus', 1, { bufferControlChannelIndex: 1 })).toBe(
      'inconsistentValue',
    );
    reload({ rmon: ALLOWED });
    await manager.mustSet({ 'bufferControlStatus.1': 'valid' });
    reload({});
    expect(manager.walk('bufferControlStatus')).toEqual({});
  });

  test.each([
    ['lockWhenFull', [1, 2, 3], [3]],
    ['wrapWhenFull', [1498, 1499, 1500], [1500]],
  ])('%s keeps its end of the traffic', async (action, kept, afterShrinking) => {
    const { manager, create, values, feed } = startProbe({ rmon: { ...ALLOWED, channels: [EVERYTHING] } });
    await create('bufferControlStatus', 4, {
      bufferControlChannelIndex: 1,
      bufferControlFullAction: action,
      bufferControlMaxOctetsRequested: 650,
    });
    feed(numbered(1, 1500));
    expect(values('captureBufferIndex')).toEqual(kept);
    expect(manager.get('bufferControlFullStatus.4')).toBe('full');
    await manager.mustSet({ 'bufferControlMaxOctetsRequested.4': 200 });
    expect(values('captureBufferIndex')).toEqual(afterShrinking);
    await manager.mustSet({ 'bufferControlMaxOctetsRequested.4': 2 ** 30 });
    expect([
      manager.get('bufferControlFullStatus.4'),
      manager.get('bufferControlMaxOctetsGranted.4'),
    ]).toEqual(['spaceAvailable', 4 * 2 ** 20]);
  });

  test('SNMP shows a slice of each frame, its time and any loss before it', async () => {
    const config = { rmon: { ...ALLOWED, channels: [{ ...EVERYTHING, buffer: { snap_length: 16 } }] } };
    const { manager, source, values, feed, reload } = startProbe(config);
    feed(numbered(0, 0));
    source.status.droppedFrames = 3;
    feed(new Scenario().frame({ at: 2345.678, payload: hex('f1 f2 f3') }));
    await manager.mustSet({ 'bufferControlDownloadOffset.1': 13 });
    reload(config);
    expect(values('captureBufferPacketData')).toEqual([hex('b5 00 00'), hex('b5 f1 f2')]);
    expect(
      ['Length', 'Time', 'HighCapacityTime', 'Status'].map((name) => values(`captureBufferPacket${name}`)),
    ).toEqual([
      [76, 64],
      [0, 2],
      [0, 345_678],
      [0, 8],
    ]);
    expect(manager.get('bufferControlMaxOctetsGranted.1')).toBe(-1);
  });

  testWithPeers(['tshark'], 'a download is a pcap file of the same frames', async () => {
    const { engine, feed, reload } = startProbe({
      rmon: { ...ALLOWED, channels: [{ ...EVERYTHING, buffer: {} }] },
    });
    const packets = [...demoPackets(0, seconds(4))];
    feed(packets);
    const server = express().use(captureBufferRouter(engine)).listen(0, '127.0.0.1');
    await new Promise((resolve) => server.once('listening', resolve));
    const get = (path: string) =>
      fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/capture-buffers${path}`);
    const download = async (path: string) => Buffer.from(await (await get(path)).arrayBuffer());
    const read = (capture: Parameters<typeof tshark>[0]) =>
      tshark(capture, ['frame.time_epoch', 'frame.len', 'frame.md5_hash'], {
        args: ['-o', 'frame.generate_md5_hash:TRUE'],
      });
    try {
      expect(await (await get('')).json()).toMatchObject({
        buffers: [{ index: 1, source: 'a', frames: packets.length, full: false }],
      });
      expect(read(await download('/1.pcap'))).toEqual(read(packets));
      const raw = new Scenario().at(seconds(5));
      raw.udp().query('example.com');
      feed(relink(raw, 'raw'));
      expect(await (await get('/1.pcap')).text()).toContain('one of: 1, 101');
      expect(tshark(await download('/1.pcap?link_type=101'), ['dns.qry.name'])).toEqual([
        { 'dns.qry.name': 'example.com' },
      ]);
      for (const path of ['/2.pcap', '/0x1.pcap']) expect((await get(path)).status).toBe(404);
      reload({});
      expect((await get('/1.pcap')).status).toBe(403);
    } finally {
      server.close().closeAllConnections();
    }
  });
});

test('every RMON object has an instance', () => {
  const channels = [{ index: 1, filters: [ARP], buffer: {} }];
  const { manager, source, feed } = startProbe({
    rmon: { ...ALLOWED, channels, host_top_n: [{ index: 8 }, { index: 9, high_capacity: true }] },
  });
  feed(new Scenario().arp());
  source.finish();
  expect(manager.objectsWithoutInstance()).toEqual([]);
});
