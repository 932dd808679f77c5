import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import type { Endpoint } from '../config/sections/snmp';
import { codeOf, messageOf, UserError } from '../util/errors';

const BIND_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is already in use',
  EACCES: 'permission denied; choose a port above 1023, or grant CAP_NET_BIND_SERVICE',
  EADDRNOTAVAIL: 'this machine has no such address',
  EAFNOSUPPORT: 'this machine has no IPv6',
  ENOTFOUND: 'the host name is unknown',
};

export function showEndpoint({ host, port }: Endpoint): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

async function open(
  host: string,
  ipv6Only: boolean,
  start: (socket: Socket, address: string) => Promise<unknown>,
): Promise<Socket> {
  const { address, family } = await lookup(host);
  const socket = family === 6 ? createSocket({ type: 'udp6', ipv6Only }) : createSocket('udp4');
  // An ICMP error about one datagram is no reason to stop.
  socket.on('error', () => {});
  try {
    await start(socket, address);
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}

export async function bindSocket(endpoint: Endpoint): Promise<Socket> {
  const { host, port } = endpoint;
  const bind = (socket: Socket, address: string): Promise<unknown> => {
    const listening = once(socket, 'listening');
    socket.bind(port, address);
    return listening;
  };
  try {
    return await (host
      ? open(host, true, bind)
      : open('::', false, bind).catch(() => open('0.0.0.0', false, bind)));
  } catch (error) {
    throw new UserError(
      `cannot listen for SNMP on ${showEndpoint(endpoint)}: ${BIND_FAULTS[codeOf(error) ?? ''] ?? messageOf(error)}`,
    );
  }
}

export function connectSocket({ host, port }: Endpoint): Promise<Socket> {
  return open(host, false, (socket, address) => {
    const connected = once(socket, 'connect');
    socket.connect(port, address);
    return connected;
  });
}
