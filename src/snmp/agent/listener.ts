import type { Socket } from 'node:dgram';
import type { Endpoint } from '../../config/sections/snmp';
import { bindSocket, showEndpoint } from '../udp';
import type { Listener, Receive } from './request';

function closeSocket(socket: Socket): Promise<void> {
  return new Promise((resolve) => socket.close(resolve));
}

function plainListener(socket: Socket, address: string, receive: Receive): Listener {
  let isOpen = true;
  socket.on('message', (datagram, sender) => {
    const reply = (response: Buffer): boolean => {
      // Node throws for a closed socket, and for port 0, which only a forged sender has.
      if (!isOpen || sender.port === 0) return false;
      socket.send(response, sender.port, sender.address);
      return true;
    };
    receive({ datagram, sender: sender.address.replace(/%.*/, ''), reply });
  });
  return {
    address,
    close() {
      isOpen = false;
      return closeSocket(socket);
    },
  };
}

/** Opens one entry of `snmp.listen`, or rejects with a UserError. */
export async function openListener(endpoint: Endpoint, receive: Receive): Promise<Listener> {
  // For a wildcard too, as this finds the family, a port for 0, and the words for what is wrong.
  const socket = await bindSocket(endpoint);
  const { address: host, port } = socket.address();
  const isLinuxWildcard = process.platform === 'linux' && (host === '::' || host === '0.0.0.0');
  const wildcard = isLinuxWildcard && (await import('./wildcard-listener.js').catch(() => undefined));
  if (!wildcard) return plainListener(socket, showEndpoint({ host, port }), receive);
  await closeSocket(socket);
  return new wildcard.WildcardListener({ host, port }, endpoint.host === '', receive);
}
