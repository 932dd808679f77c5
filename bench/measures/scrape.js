const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { SERVICES } = require('../../dist/protocols/core/services');
const { DEMO_CYCLE, demoPackets, ms, Scenario, seconds, toPcap } = require('../../dist/traffic');
const { sumOf, withProbe } = require('../support/probe');
const { inTempFolder, median } = require('../support/programs');
const { printAgainstTarget, printFigure } = require('../support/targets');

const KEYS = 1000;
const SCRAPES_PER_RUN = 6;
const PORTS = SERVICES.flatMap(({ tcp = [], udp = [] }) => [...tcp, ...udp]);
const METHODS = ['GET', 'POST', 'PUT', 'DELETE', 'PATCH', 'OPTIONS'];
const QUERY_TYPES = ['A', 'AAAA', 'MX', 'TXT', 'NS', 'PTR', 'SRV', 'SOA', 'CNAME'];

/** The demo, for its many protocols, and then more hosts, subnets, VLANs and services than their budgets take. */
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
      .respond(400 + (key % 107), { body: 10 })
      .acknowledged()
      .close();
    scenario
      .udp(ends)
      .query('example.com', { type: QUERY_TYPES[key % QUERY_TYPES.length] })
      .after(ms(1))
      .answer({ rcode: key % 11 });
    for (const ipv6 of [false, true]) {
      const service = { ...(!ipv6 && ends), ipv6, port: PORTS[key % PORTS.length] };
      scenario.tcp(service).send('\x01ask').after(ms(5)).reply('\x02say').acknowledged().close();
      scenario.udp(service).send('\x01ask');
      scenario.ip(key & 0xff, Buffer.alloc(20), service);
    }
  }
  return toPcap([...demoPackets(0, DEMO_CYCLE), ...scenario]);
}

function checkBudgetsFull(text) {
  const budgets = Array.from(
    text.matchAll(/^rmon_table_size\{.*(table="\w+_series")/gm),
    ([, label]) => label,
  );
  if (budgets.length === 0) throw new Error('the probe reports no series budgets');
  for (const label of budgets) {
    const [size, capacity] = ['size', 'capacity'].map((what) => sumOf(text, `rmon_table_${what}`, label));
    if (size < capacity) throw new Error(`${label} has ${size} of ${capacity}`);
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
  summary: '/metrics with the budgets of hosts, subnets, pairs, protocols, VLANs and servers full',
  run,
};
