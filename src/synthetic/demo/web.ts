import { httpRequest, httpResponse } from '../messages/http';
import { tlsClientFinished, tlsClientHello, tlsData, tlsServerFlight } from '../messages/tls';
import { ms } from '../packet';
import { lookUpOrders } from './data-stores';
import { addressIn, DEMO_REPORT_READER, DEMO_SERVERS } from './plot';
import { type Activity, SEGMENT_SIZE, type World } from './world';

const PAGES = ['/', '/news', '/people', '/wiki/start', '/assets/app.js', '/assets/logo.png'];
const API_CALLS = ['GET /api/orders', 'GET /api/products', 'GET /api/stock', 'POST /api/orders'];
const SECURE_SITES = [
  { name: 'portal.example.com', server: DEMO_SERVERS.web[0], work: ms(15) },
  { name: 'mail.example.net', server: addressIn('internet', 25), work: ms(45), rtt: ms(18) },
  { name: 'files.example.org', server: addressIn('internet', 80), work: ms(8), rtt: ms(9) },
];
const AF21 = 18;
/** What the report reader takes in before its buffer is full. */
const READER_BUFFER = 8 * SEGMENT_SIZE;

function browse(world: World): void {
  const { random } = world;
  const overV6 = random.chance(0.15);
  const user = overV6 ? world.user('office-v6') : world.user();
  const server = overV6 ? DEMO_SERVERS.webV6 : random.pick(DEMO_SERVERS.web);
  const connection = world.connect(user, { server, port: 80 });
  for (let left = random.between(1, 4); left > 0; left--) {
    const request = httpRequest(`GET ${random.pick(PAGES)}`, { host: 'intranet.example.com' });
    const status = random.chance(0.8) ? 200 : random.pick([304, 304, 304, 302, 404]);
    const response = httpResponse(status, status === 200 ? { body: random.around(4000, 0.9) } : {});
    world.turn(connection, request, random.around(ms(6), 0.7), response, user.loss);
    connection.after(random.around(ms(150)));
  }
  connection.close();
}

function callApi(world: World): void {
  const { random } = world;
  const user = world.user();
  const connection = world.connect(user, { server: random.pick(DEMO_SERVERS.api), port: 8080, dscp: AF21 });
  for (let left = random.between(1, 3); left > 0; left--) {
    const line = random.pick(API_CALLS);
    const traceparent = `00-${random.bytes(16).toString('hex')}-${random.bytes(8).toString('hex')}-01`;
    const body = line.startsWith('POST') ? random.around(300) : undefined;
    const request = httpRequest(line, { host: 'shop.example.com', headers: { traceparent }, body });
    world.ask(connection, request).after(random.around(ms(8)));
    const lacksOrders = line.endsWith('/orders') && !lookUpOrders(world, connection);
    const status = lacksOrders ? 503 : random.chance(0.01) ? 500 : 200;
    const response = httpResponse(status, { body: status === 200 ? random.around(900, 0.6) : 60 });
    world.answer(connection.after(random.around(ms(12))), response, user.loss);
    connection.after(random.around(ms(200)));
  }
  connection.close();
}

function browseSecurely(world: World): void {
  const { random } = world;
  const user = world.user();
  const { name, server, work, rtt } = random.pick(SECURE_SITES);
  const connection = world.connect(user, { server, port: 443 }, rtt && random.around(rtt, 0.1));
  world.turn(connection, tlsClientHello(name), random.around(ms(1.5)), tlsServerFlight());
  connection.send(tlsClientFinished());
  for (let left = random.between(1, 4); left > 0; left--) {
    const [request, response] = [tlsData(random.around(450)), tlsData(random.around(6000, 1))];
    world.turn(connection, request, random.around(work), response, user.loss);
    connection.after(random.around(ms(100)));
  }
  connection.close();
}

/** A scanner in the warehouse fetches its next jobs. */
function fetchPickingLists(world: World): void {
  const { random } = world;
  const scanner = world.user('warehouse');
  const connection = world.connect(scanner, { server: random.pick(DEMO_SERVERS.web), port: 80 });
  for (let left = random.between(2, 4); left > 0; left--) {
    const request = httpRequest('GET /picking-list', { host: 'intranet.example.com' });
    const response = httpResponse(200, { body: random.between(3000, 5500) });
    world.turn(connection, request, random.around(ms(6)), response, scanner.loss);
    connection.after(random.around(ms(150)));
  }
  connection.close();
}

function downloadReport(world: World): void {
  const { random } = world;
  const reader = { ...world.user('office'), client: DEMO_REPORT_READER };
  const connection = world.connect(reader, { server: DEMO_SERVERS.web[0], port: 80 });
  const report = httpResponse(200, { body: READER_BUFFER + random.around(4000) });
  world.ask(connection, httpRequest('GET /reports/sales.csv', { host: 'intranet.example.com' }));
  connection.after(random.around(ms(10)));
  if (world.suffers('stalledClient')) {
    world.fillWindow(connection, report.subarray(0, READER_BUFFER), random.around(ms(800), 0.2));
    world.answer(connection, report.subarray(READER_BUFFER));
  } else {
    world.answer(connection, report);
  }
  connection.close();
}

export const WEB_ACTIVITIES: readonly Activity[] = [
  { perSecond: 4, start: browse },
  { perSecond: 4, start: callApi },
  { perSecond: 3, start: browseSecurely },
  { perSecond: 2, start: fetchPickingLists },
  { perSecond: 1.5, start: downloadReport },
];
