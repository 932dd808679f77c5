import { httpResponse, ms, Scenario, toPcap } from '../../src/synthetic';
import { tempFile } from '../support/processes';
import { requests, viaBackEnd } from './watch';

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
    .acknowledged()
    .close();
  s.udp().query().after(ms(20)).repeat().after(ms(20)).answer();
  s.udp().query('lost.example.com');
  s.udp({ at: ms(40_000) }).query('late.example.com');
  return tempFile('shop.pcap', toPcap(s));
}

/** One slow request for each cause, each in an application of its own, and an event stream that lasts a minute. */
export function causesCapture() {
  const s = requests(new Scenario(), 1, ms(5), { port: 8001, client: '10.9.0.1', clientRtt: ms(300) });
  viaBackEnd(s, ms(500), { port: 8002, server: '10.0.1.2' }, { port: 8003, server: '10.0.1.3' });
  const reader = s.tcp({ port: 8004, client: '10.0.0.4' }).request().after(ms(1));
  const response = httpResponse(200, { body: 4000 });
  reader.reply(response.subarray(0, 2920)).after(ms(2)).zeroWindow('client');
  reader.after(ms(700)).ack('client').after(ms(1)).reply(response.subarray(2920)).acknowledged().close();
  s.udp({ server: '10.0.1.53' }).query().after(ms(900)).answer();
  const events = s.tcp({ port: 8005 }).request().after(ms(1));
  events.respond(200, { headers: { 'Content-Type': 'text/event-stream', 'Content-Length': undefined } });
  events.acknowledged().after(ms(60_000)).reply('data: 1\n\n').acknowledged().close('server');
  return tempFile('causes.pcap', toPcap(s));
}

export const CAUSES_CONFIG = {
  applications: ['far', 'front', 'back', 'download', 'events'].map((name, index) => ({
    name,
    ports: [8001 + index],
  })),
};
