import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { snmpSection } from '../../src/config/sections/snmp';
import { Collector } from '../../src/metrics/collector';
import { systemGroup } from '../../src/mib/modules/system';
import { registerAgentGroup } from '../../src/mib/modules/system-agent';
import { snmpFamilies } from '../../src/snmp/families';
import { SnmpService } from '../../src/snmp/service';
import { meterMib } from '../mib/example';
import { onCleanup } from '../support/processes';
import { SnmpTools, v2c } from '../support/snmp';

export const EXAMPLE = '.1.3.6.1.4.1.32473';
export const SYSTEM = '.1.3.6.1.2.1.1';

export const AGENT = {
  listen: '127.0.0.1:0',
  communities: [{ name: 'monitor' }, { name: 'admin', access: 'write' }],
  users: [{ name: 'noc', auth_password: 'auth-secret', privacy_password: 'privacy-secret', access: 'write' }],
};

/** The SNMP service in this process, over the example MIB. */
export async function startService(snmp: object = AGENT, state_dir?: string) {
  const example = meterMib();
  const { mib } = example.manager;
  mib.register(systemGroup);
  const log: string[] = [];
  const record = (line: string) => void log.push(line);
  const service = new SnmpService(mib, registerAgentGroup(mib), {
    info: record,
    warn: record,
    error: record,
  });
  onCleanup(() => service.close());
  const configure = (next: object) => service.configure({ state_dir, snmp: snmpSection.parse(next) });
  await configure(snmp);
  const collector = new Collector();
  collector.register(snmpFamilies, service);
  const metric = (name: string, ...labels: string[]) =>
    collector
      .snapshot()
      .find(({ family }) => family.name === name)
      ?.series.find((series) => String(series.labels) === String(labels))?.value;
  const rejected = (reason: string) => metric('rmon_snmp_rejected_messages_total', reason);
  const tools = (credentials = v2c('admin'), at = 0) =>
    new SnmpTools(service.agent.addresses[at], credentials);
  return { ...example, mib, service, log, configure, metric, rejected, tools };
}

export async function udpSocket() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  onCleanup(() => socket.close());
  return socket;
}

export const portOf = (address: string) => Number(address.split(':').at(-1));

/** Passes datagrams between one manager and the agent, and keeps a copy of each. */
export async function recordingRelay(agent: string) {
  const socket = await udpSocket();
  const requests: Buffer[] = [];
  const responses: Buffer[] = [];
  let managerPort = 0;
  socket.on('message', (datagram, { port }) => {
    const isResponse = port === portOf(agent);
    if (!isResponse) managerPort = port;
    (isResponse ? responses : requests).push(datagram);
    socket.send(datagram, isResponse ? managerPort : portOf(agent), '127.0.0.1');
  });
  return { address: `127.0.0.1:${socket.address().port}`, requests, responses };
}
