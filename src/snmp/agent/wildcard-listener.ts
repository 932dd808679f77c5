// A firewall drops an answer that comes from another address than was asked, and Node's sockets cannot tell
// which one that was. So on Linux a wildcard is served by the C library, with IP_PKTINFO: see ip(7) and ipv6(7).
import { endianness } from 'node:os';
import { promisify } from 'node:util';
import { errno, load, pointer, sizeof, struct } from 'koffi';
import type { Endpoint } from '../../config/sections/snmp';
import { Address } from '../../util/address';
import { UserError } from '../../util/errors';
import { showEndpoint } from '../udp';
import type { Listener, Receive } from './request';

const AF_INET = 2;
const AF_INET6 = 10;
const SOCK_DGRAM_NONBLOCK_CLOEXEC = 2 | 0x800 | 0x80000;
const SHUT_RDWR = 2;
const POLLIN = 1;
/** Each is a level and an option. */
const IP_PKTINFO = [0, 8];
const IPV6_RECVPKTINFO = [41, 49];
const IPV6_V6ONLY = [41, 26];

const LONGEST_DATAGRAM = 65_536;
const SOCKADDR_BYTES = 28;
const CONTROL_BYTES = 64;
const CONTROL_HEADER_BYTES = sizeof('size_t') + 8;
/** A process cannot exit while a thread of its pool waits. */
const POLL_MS = 500;

const iovec = struct({ base: 'void *', length: 'size_t' });
const msghdr = struct({
  name: 'void *',
  nameLength: 'uint32_t',
  parts: pointer(iovec),
  partCount: 'size_t',
  control: 'void *',
  controlLength: 'size_t',
  flags: 'int',
});
const pollfd = struct({ fd: 'int', events: 'short', results: 'short' });

const libc = load(null);
const call = (
  name: string,
  ...parameters: Parameters<typeof libc.func>[3]
): ((...values: unknown[]) => number) => libc.func(name, 'int', parameters);
const socket = call('socket', 'int', 'int', 'int');
const setsockopt = call('setsockopt', 'int', 'int', 'int', 'void *', 'uint32_t');
const bind = call('bind', 'int', 'void *', 'uint32_t');
const recvmsg = call('recvmsg', 'int', pointer(msghdr), 'int');
const sendmsg = call('sendmsg', 'int', pointer(msghdr), 'int');
const shutdown = call('shutdown', 'int', 'int');
const close = call('close', 'int');
const poll = promisify(libc.func('poll', 'int', [pointer(pollfd), 'unsigned long', 'int']).async) as (
  ...values: unknown[]
) => Promise<number>;

function messageHeader(peer: Buffer, payload: Buffer, control: Buffer): object {
  const parts = { base: payload, length: payload.length };
  return {
    name: peer,
    nameLength: peer.length,
    parts,
    partCount: 1,
    control,
    controlLength: control.length,
    flags: 0,
  };
}

export class WildcardListener implements Listener {
  readonly address: string;
  private readonly isV6: boolean;
  private readonly fd: number;
  private readonly payload = Buffer.alloc(LONGEST_DATAGRAM);
  private readonly reading: Promise<void>;
  private isOpen = true;

  constructor(
    endpoint: Endpoint,
    takesBothFamilies: boolean,
    private readonly receive: Receive,
  ) {
    this.address = showEndpoint(endpoint);
    this.isV6 = endpoint.host === '::';
    const family = this.isV6 ? AF_INET6 : AF_INET;
    const fd = (this.fd = socket(family, SOCK_DGRAM_NONBLOCK_CLOEXEC, 0));
    setsockopt(fd, ...(this.isV6 ? IPV6_RECVPKTINFO : IP_PKTINFO), Int32Array.of(1), 4);
    if (this.isV6) setsockopt(fd, ...IPV6_V6ONLY, Int32Array.of(takesBothFamilies ? 0 : 1), 4);
    const local = Buffer.alloc(SOCKADDR_BYTES);
    local[`writeUInt16${endianness()}`](family);
    local.writeUInt16BE(endpoint.port, 2);
    if (bind(fd, local, local.length) !== 0) {
      const reason = errno();
      close(fd);
      throw new UserError(`cannot listen for SNMP on ${this.address}: error ${reason}`);
    }
    this.reading = this.read();
  }

  async close(): Promise<void> {
    this.isOpen = false;
    // This ends the wait for a datagram.
    shutdown(this.fd, SHUT_RDWR);
    await this.reading;
    close(this.fd);
  }

  private async read(): Promise<void> {
    while (this.isOpen) {
      await poll({ fd: this.fd, events: POLLIN, results: 0 }, 1, POLL_MS);
      if (this.isOpen) this.takeDatagram();
    }
  }

  private takeDatagram(): void {
    const { isV6 } = this;
    const [peer, control] = [Buffer.alloc(SOCKADDR_BYTES), Buffer.alloc(CONTROL_BYTES)];
    const length = recvmsg(this.fd, messageHeader(peer, this.payload, control), 0);
    if (length < 0) return;
    // What names the address that was asked also names the source of an answer. The route chooses its interface.
    const info = control.subarray(0, CONTROL_HEADER_BYTES + (isV6 ? 20 : 12));
    const interfaceAt = CONTROL_HEADER_BYTES + (isV6 ? 16 : 0);
    info.fill(0, interfaceAt, interfaceAt + 4);
    const send = (response: Buffer, source: Buffer): boolean =>
      sendmsg(this.fd, messageHeader(peer, response, source), 0) >= 0;
    this.receive({
      datagram: Buffer.from(this.payload.subarray(0, length)),
      sender: Address.fromBytes(isV6 ? peer.subarray(8, 24) : peer.subarray(4, 8)).toString(),
      // A broadcast or multicast address can be no source.
      reply: (response) => this.isOpen && (send(response, info) || send(response, info.subarray(0, 0))),
    });
  }
}
