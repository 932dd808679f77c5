import { Scenario, zeros } from '../../src/synthetic';
import { serve } from '../support/exporter';
import { createLink } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';
import { replay } from './link-traffic';

const EXPERIMENTAL_PROTOCOL = 253;

describeWithPeers(['root', 'tcpreplay', 'libpcap'], 'the filter "ip broadcast"', () => {
  test.each([
    ["goes by the interface's netmask", 'address show', ['10.99.0.255', '255.255.255.255']],
    ['works on an interface without an address', 'address flush', ['255.255.255.255']],
  ])('%s', async (_, command, expected) => {
    const { client, server } = await createLink();
    await server.namespace.ip(`${command} dev ${server.device}`);
    const exporter = await serve(['-i', server.device, '--capture.filter', 'ip broadcast'], {
      namespace: server.namespace,
    });
    const scenario = new Scenario();
    for (const to of [server.address, '10.99.0.255', '255.255.255.255']) {
      scenario.ip(EXPERIMENTAL_PROTOCOL, zeros(30), { client: client.address, server: to });
    }
    await replay(client, scenario);
    const frames = async () => (await exporter.scrape()).sum('rmon_link_frames_total');
    await pollUntil(async () => (await frames()) >= expected.length);
    expect(await frames()).toBe(expected.length);
  });
});
