import { ms, Scenario, toPcap } from '../../src/traffic';
import { tempFile } from '../support/processes';
import { requests } from './watch';

export const MARKUP = {
  host: '<b>shop</b>',
  path: '/</script><i>cart</i><!--',
  description: '</script><img src=x onerror="document.title=1"> & more',
};

export const SHOP_CONFIG = {
  alarms: [
    {
      name: 'Busy',
      description: MARKUP.description,
      variable: 'etherStatsPkts.1',
      sample: 'absolute',
      interval: '1s',
      rising: 10,
      falling: 1,
    },
  ],
};

/** A slow server, a quick one that fails once, and DNS with a retry, a timeout and an unfinished query. */
export function shopCapture() {
  const s = requests(new Scenario(), 4, ms(500), { server: '10.0.1.7', client: '10.0.0.5' });
  requests(s, 6, ms(10), { server: '10.0.1.8', client: '10.0.0.6' });
  s.tcp({ server: '10.0.1.8', client: '10.0.0.9', at: ms(3000) })
    .request(`GET ${MARKUP.path}?token=hunter2`, { host: MARKUP.host })
    .after(ms(11))
    .respond(503)
    .close();
  s.udp().query().after(ms(20)).repeat().after(ms(20)).answer();
  s.udp().query('lost.example.com');
  s.udp({ at: ms(40_000) }).query('late.example.com');
  return tempFile('shop.pcap', toPcap(s));
}
