import { httpRequest, httpResponse } from '../messages/http';
import { tlsClientFinished, tlsClientHello, tlsData, tlsServerFlight } from '../messages/tls';
import { ms } from '../packet';
import { addressIn, DEMO_SERVERS } from './plot';
import type { Activity, Stage } from './stage';

const PAGES = ['/', '/news', '/people', '/wiki/start', '/assets/app.js', '/assets/logo.png'];
const API_CALLS = ['GET /api/orders', 'GET /api/products', 'GET /api/stock', 'POST /api/orders'];
const SECURE_SITES = [
  { name: 'portal.example.com', server: DEMO_SERVERS.web[0], work: ms(15) },
  { name: 'mail.example.net', server: addressIn('internet', 25), work: ms(45), rtt: ms(18) },
  { name: 'files.example.org', server: addressIn('internet', 80), work: ms(8), rtt: ms(9) },
];
const AF21 = 18;

function browse(stage: Stage): void {
  const { random } = stage;
  const overV6 = random.chance(0.15);
  const user = overV6 ? stage.user('office-v6') : stage.user();
  const server = overV6 ? DEMO_SERVERS.webV6 : random.pick(DEMO_SERVERS.web);
  const connection = stage.connect(user, { server, port: 80 });
  for (let left = random.between(1, 4); left > 0; left--) {
    const request = httpRequest(`GET ${random.pick(PAGES)}`, { host: 'intranet.example.com' });
    const status = random.chance(0.8) ? 200 : random.pick([304, 304, 304, 302, 404]);
    const response = httpResponse(status, status === 200 ? { body: random.around(4000, 0.9) } : {});
    stage.turn(connection, request, random.around(ms(6), 0.7), response, user.loss);
    connection.after(random.around(ms(150)));
  }
  connection.close();
}

function callApi(stage: Stage): void {
  const { random } = stage;
  const user = stage.user();
  const connection = stage.connect(user, { server: random.pick(DEMO_SERVERS.api), port: 8080, dscp: AF21 });
  for (let left = random.between(1, 3); left > 0; left--) {
    const line = random.pick(API_CALLS);
    const waits = line.endsWith('/orders') && stage.suffers('slowDatabase', connection.now);
    const traceparent = `00-${random.bytes(16).toString('hex')}-${random.bytes(8).toString('hex')}-01`;
    const body = line.startsWith('POST') ? random.around(300) : undefined;
    const request = httpRequest(line, { host: 'shop.example.com', headers: { traceparent }, body });
    const status = random.chance(waits ? 0.08 : 0.01) ? (waits ? 503 : 500) : 200;
    const response = httpResponse(status, { body: status === 200 ? random.around(900, 0.6) : 60 });
    stage.turn(connection, request, random.around(ms(waits ? 650 : 22)), response, user.loss);
    connection.after(random.around(ms(200)));
  }
  connection.close();
}

function browseSecurely(stage: Stage): void {
  const { random } = stage;
  const user = stage.user();
  const { name, server, work, rtt } = random.pick(SECURE_SITES);
  const connection = stage.connect(user, { server, port: 443 }, rtt && random.around(rtt, 0.1));
  stage.turn(connection, tlsClientHello(name), random.around(ms(1.5)), tlsServerFlight());
  connection.send(tlsClientFinished());
  for (let left = random.between(1, 4); left > 0; left--) {
    const [request, response] = [tlsData(random.around(450)), tlsData(random.around(6000, 1))];
    stage.turn(connection.after(random.around(ms(100))), request, random.around(work), response, user.loss);
  }
  connection.close();
}

export const WEB_ACTIVITIES: readonly Activity[] = [
  { perSecond: 4, start: browse },
  { perSecond: 4, start: callApi },
  { perSecond: 3, start: browseSecurely },
];
