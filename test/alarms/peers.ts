import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname } from 'node:path';
import { json } from 'node:stream/consumers';
import { stringify } from 'yaml';
import { type Packets, toPcap } from '../../src/synthetic';
import type { Exporter } from '../support/exporter';
import { httpGet } from '../support/http';
import { freePort, onCleanup, startProcess, tempFile } from '../support/processes';

const PCAP_HEADER_BYTES = 24;

/** Feeds a probe that reads standard input, so that the test decides when engine time passes. */
export function player({ process: { child } }: Exporter) {
  let isFirst = true;
  return (packets: Packets) => {
    child.stdin.write(toPcap(packets).subarray(isFirst ? 0 : PCAP_HEADER_BYTES));
    isFirst = false;
  };
}

interface Delivered {
  status: string;
  labels: Record<string, string>;
  annotations: Record<string, string>;
}

/** A real Alertmanager that passes each alert straight on to a webhook of ours. */
export async function startAlertmanager(port?: number) {
  const delivered: Delivered[] = [];
  const webhook = createServer(async (request, response) => {
    delivered.push(...((await json(request)) as { alerts: Delivered[] }).alerts);
    response.end();
  }).listen(0, '127.0.0.1');
  await once(webhook, 'listening');
  onCleanup(() => webhook.close());
  const config = tempFile(
    'alertmanager.yml',
    stringify({
      route: { receiver: 'test', group_by: ['...'], group_wait: '0s', group_interval: '200ms' },
      receivers: [
        {
          name: 'test',
          webhook_configs: [{ url: `http://127.0.0.1:${(webhook.address() as AddressInfo).port}/` }],
        },
      ],
    }),
  );
  const address = `127.0.0.1:${port ?? (await freePort())}`;
  const flags = [
    `--config.file=${config}`,
    `--storage.path=${dirname(config)}`,
    `--web.listen-address=${address}`,
    '--cluster.listen-address=',
  ];
  const daemon = startProcess('prometheus-alertmanager', flags);
  const url = `http://${address}`;
  await daemon.waitUntil(async () => (await httpGet(`${url}/-/ready`)).status === 200);
  return {
    address,
    url,
    delivered,
    active: async () =>
      JSON.parse((await httpGet(`${url}/api/v2/alerts`)).body) as { startsAt: string; endsAt: string }[],
    waitFor: (status: string, name: string) =>
      daemon.waitUntil(
        () => delivered.find((alert) => alert.status === status && alert.labels.alertname === name),
        60_000,
      ),
  };
}
