import { fragment, ms, Scenario } from '../../src/synthetic';
import { serve } from '../support/exporter';
import { connect, createLink, type LinkEnd } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';
import { startPrometheus } from '../support/prometheus';
import { replay, sendFrames } from './link-traffic';

const CONVERSATIONS = 100;
const RESPONSES = 'rmon_art_response_seconds_count';

function startGroup({ namespace }: LinkEnd, ...devices: string[]) {
  const args = [...devices.flatMap((device) => ['-i', device]), '--capture.fanout-group', '7'];
  return Promise.all([serve(args, { namespace }), serve(args, { namespace })]);
}

describeWithPeers(
  ['root', 'libpcap', 'tcpreplay', 'curl', 'prometheus'],
  'two processes in a fanout group',
  () => {
    test('summed by Prometheus, give the frames and transactions of one process', async () => {
      const { client, server } = await createLink();
      const { namespace } = server;
      const group = await startGroup(server, server.device);
      const alone = await serve(['-i', server.device], { namespace });
      const job = (job_name: string, exporters: (typeof alone)[]) => ({
        job_name,
        static_configs: [{ targets: exporters.map(({ target }) => target) }],
      });
      const config = { scrape_configs: [job('group', group), job('alone', [alone])] };
      const prometheus = await startPrometheus({ namespace, config });

      const scenario = new Scenario();
      const ends = { client: client.address, server: server.address };
      for (let count = 0; count < CONVERSATIONS; count++) {
        scenario.after(ms(1)).tcp(ends).request('GET /').after(ms(5)).respond(200, { body: 4000 }).close();
        scenario.udp(ends).query().after(ms(2)).answer();
      }
      await replay(client, scenario, []);

      const totals = (selector: string) =>
        Promise.all(['group', 'alone'].map((name) => prometheus.value(`sum(${selector}{job="${name}"})`)));
      const frames = scenario.packets().length;
      await pollUntil(async () => {
        expect(await totals('rmon_link_frames_total')).toEqual([frames, frames]);
        expect(await totals(RESPONSES)).toEqual([2 * CONVERSATIONS, 2 * CONVERSATIONS]);
        return true;
      });
      const [groupBytes, aloneBytes] = await totals('rmon_link_bytes_total');
      expect(groupBytes).toBe(aloneBytes);
      const smallerShare = await prometheus.value(`min(sum by (instance) (${RESPONSES}{job="group"}))`);
      expect(smallerShare).toBeGreaterThan(CONVERSATIONS / 2);
      expect(smallerShare).toBeLessThanOrEqual(CONVERSATIONS);
    });

    test('keep a fragmented answer with its query, and share each of several interfaces', async () => {
      const { client, server } = await createLink();
      const otherClient = { ...client, device: 'client1', address: '10.99.1.1' };
      const otherServer = { ...server, device: 'server1', address: '10.99.1.2' };
      await connect(otherClient, otherServer);
      const group = await startGroup(server, server.device, otherServer.device);

      const scenario = new Scenario();
      for (let count = 0; count < CONVERSATIONS; count++) {
        scenario
          .after(ms(1))
          .udp({ client: client.address, server: server.address })
          .query()
          .after(ms(2))
          .answer();
      }
      // The queries fit in one piece, and the answers do not.
      const packets = [...fragment(scenario, 40)];
      expect(packets).toHaveLength(3 * CONVERSATIONS);
      await replay(client, packets, []);
      await sendFrames(otherClient, otherServer, 9);

      await pollUntil(async () => {
        const [a, b] = await Promise.all(group.map((member) => member.scrape()));
        const total = (name: string, source: string) =>
          (a.sum(name, { source }) ?? 0) + (b.sum(name, { source }) ?? 0);
        expect(total(RESPONSES, server.device)).toBe(CONVERSATIONS);
        expect(total('rmon_link_frames_total', otherServer.device)).toBe(9);
        return true;
      });
    });
  },
);
