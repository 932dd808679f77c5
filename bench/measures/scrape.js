const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { delay_series: DELAY_BUDGETS } = require('../../dist/config/defaults.json');
const { PROTOCOLS } = require('../../dist/protocols');
const { SERVICES } = require('../../dist/records/services');
const { sipRequest, sipResponse } = require('../../dist/synthetic/messages/voice');
const { DEMO_CYCLE, demoPackets, ms, Scenario, seconds, toPcap } = require('../../dist/synthetic');
const { sumOf, withProbe } = require('../support/probe');
const { inTempFolder, median } = require('../support/programs');
const { printAgainstTarget, printFigure } = require('../support/targets');

const KEYS = 1000;
const SCRAPES_PER_RUN = 6;
const APPLICATIONS = [...SERVICES, ...PROTOCOLS];
const PORTS = APPLICATIONS.flatMap(({ tcp = [], udp = [] }) => [...tcp, ...udp]);
const METHODS = ['GET', 'POST', 'PUT', 'DELETE', 'PATCH', 'OPTIONS', 'TRACE', 'HEAD'];
const SIP_METHODS =
  'INVITE BYE CANCEL REGISTER OPTIONS PRACK SUBSCRIBE NOTIFY PUBLISH INFO REFER MESSAGE UPDATE'.split(' ');
const FTP_COMMANDS = 'USER PASS CWD PWD TYPE PASV LIST RETR STOR DELE SIZE'.split(' ');
const QUERY_TYPES = ['A', 'AAAA', 'MX', 'TXT', 'NS', 'PTR', 'SRV', 'SOA', 'CNAME'];

/** The demo, for its many protocols, and then more hosts, subnets, VLANs, services and operations than their budgets take. */
function crowdedCapture() {
  const scenario = new Scenario().at(DEMO_CYCLE + seconds(60));
  for (let key = 0; key < KEYS; key++) {
    const subnet = `${key >> 8}.${key & 0xff}`;
    const ends = {
      client: `100.${64 + (key >> 8)}.${key & 0xff}.1`,
      server: `10.${subnet}.200`,
      vlan: 1 + key,
    };
    const web = scenario.after(ms(10)).tcp(ends);
    web.request(`${METHODS[key % METHODS.length]} /`).after(ms(5));
    web
      .respond(200 + 100 * (key % 5))
      .acknowledged()
      .close();
    scenario
      .udp(ends)
      .query('example.com', { type: QUERY_TYPES[key % QUERY_TYPES.length] })
      .after(ms(1))
      .answer({ rcode: key % 11 });
    const call = {
      callId: `call${key}`,
      caller: ends.client,
      method: SIP_METHODS[key % SIP_METHODS.length],
      sequence: 1,
    };
    scenario
      .udp({ ...ends, port: 5060 })
      .send(sipRequest(call))
      .after(ms(1))
      .reply(sipResponse(call, `${200 + 100 * (key % 5)} Answer`));
    const ftp = scenario.tcp({ ...ends, port: 21 }).reply('220 FTP\r\n');
    ftp.send(`${FTP_COMMANDS[key % FTP_COMMANDS.length]}\r\n`).after(ms(1));
    ftp
      .reply(`${200 + 100 * (key % 4)} Answer\r\n`)
      .acknowledged()
      .close();
    for (const ipv6 of [false, true]) {
      const service = { ...(!ipv6 && ends), ipv6, port: PORTS[key % PORTS.length] };
      scenario.tcp(service).send('\x01ask').after(ms(5)).reply('\x02say').acknowledged().close();
      scenario.udp(service).send('\x01ask');
      scenario.ip(key & 0xff, Buffer.alloc(20), service);
    }
  }
  return toPcap([...demoPackets(0, DEMO_CYCLE), ...scenario]);
}

/** Each budget's name, how many of its places are taken, and how many it has. */
function budgetsIn(text) {
  const captured = (pattern) => Array.from(text.matchAll(pattern), ([, part]) => part);
  const tables = captured(/^rmon_table_size\{.*(table="\w+_series")/gm);
  if (tables.length === 0) throw new Error('the probe reports no series budgets');
  // These two have no rmon_table_size, so their series are counted.
  const operations = captured(/^rmon_apm_operations_total\{(.*)\}/gm).filter(
    (labels) => !labels.endsWith('operation="other",status="other"'),
  );
  const services = captured(/^rmon_art_response_seconds_count\{.*application="(.*?)"/gm).filter(
    (application) => APPLICATIONS.some(({ name, isUnparsed }) => isUnparsed && name === application),
  );
  return [
    ...tables.map((label) => [
      label,
      sumOf(text, 'rmon_table_size', label),
      sumOf(text, 'rmon_table_capacity', label),
    ]),
    ['operations', operations.length, DELAY_BUDGETS.operations],
    ['services', services.length, DELAY_BUDGETS.services],
  ];
}

function checkBudgetsFull(text) {
  for (const [name, taken, places] of budgetsIn(text)) {
    if (taken < places) throw new Error(`the budget ${name} has ${taken} of ${places}`);
  }
}

function run({ runs }) {
  return inTempFolder((folder) => {
    const path = join(folder, 'crowded.pcap');
    writeFileSync(path, crowdedCapture());
    return withProbe({ args: ['-r', path] }, async (probe) => {
      const first = await probe.scrape();
      checkBudgetsFull(first.text);
      const times = [];
      while (times.length < runs * SCRAPES_PER_RUN) times.push((await probe.scrape()).ms);
      printFigure('Series', first.text.match(/^rmon_/gm).length);
      printAgainstTarget('Median scrape, ms', median(times), 'under', 100);
      printFigure('The first, ms', first.ms);
      printFigure(`The longest of ${times.length} more, ms`, Math.max(...times));
    });
  });
}

module.exports = {
  summary: '/metrics with every series budget full',
  run,
};
