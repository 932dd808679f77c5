import { type Packets, Scenario, toPcap } from '../../src/synthetic';
import type { LinkEnd } from '../support/namespace';
import { tempFile } from '../support/processes';

/** Sends packets out of one end of a test link, as fast as they go unless `flags` sets a rate. */
export function replay(from: LinkEnd, packets: Packets, flags = ['--topspeed']) {
  return from.namespace.output('tcpreplay', [
    '-q',
    '-i',
    from.device,
    ...flags,
    tempFile('replay.pcap', toPcap(packets)),
  ]);
}

/** Frames of a type that no host answers. */
export function sendFrames(
  from: LinkEnd,
  to: LinkEnd,
  count: number,
  { length = 100, rate = '--topspeed' } = {},
) {
  const scenario = new Scenario().frame({ from: from.mac, to: to.mac, length });
  return replay(from, scenario, [rate, '--preload-pcap', `--loop=${count}`]);
}
