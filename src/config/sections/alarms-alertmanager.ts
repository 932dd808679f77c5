import { z } from 'zod';
import { requestHeaders } from '../header-values';
import { secret } from '../secrets';
import { duration, optionalPath } from '../values';
import { alertLabels } from './alarms';

const url = z.url({ protocol: /^https?$/, error: 'expected a URL such as http://localhost:9093' });

export const alertmanagerSection = z
  .strictObject({
    urls: z
      .array(secret(url))
      .max(16)
      .prefault([])
      .describe(
        'Every member of the cluster. A user and password in a URL are sent as basic authentication.',
      ),
    labels: alertLabels.describe("Added to every alert. `instance` defaults to the machine's host name."),
    headers: requestHeaders.prefault({}).describe('Sent with every request.'),
    generator_url: url.optional().describe("The link in each alert, such as this probe's page."),
    resend_interval: duration('100ms', '1h')
      .prefault('1m')
      .describe('How often active alerts are sent again. One expires after four intervals.'),
    timeout: duration('100ms', '5m').prefault('10s').describe('For one request.'),
    tls: z
      .strictObject({
        ca_file: optionalPath.describe("Authorities to verify Alertmanager by, in PEM. Default: Node's own."),
        cert_file: optionalPath.describe('A client certificate, in PEM.'),
        key_file: optionalPath.describe('Its key, in PEM.'),
      })
      .prefault({})
      .describe('For https URLs.'),
  })
  .prefault({});

export type AlertmanagerConfig = z.output<typeof alertmanagerSection>;
