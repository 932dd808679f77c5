import { IpProtocol } from '../../decode/numbers';
import { otherSide, Word } from '../../flows/row';
import type { Application } from '../../records/applications';
import { Address } from '../../util/address';
import { type Micros, Time } from '../../util/time';
import type { ProtocolContext } from './context';
import { endpointKey } from './endpoint-key';

const MOST_ANNOUNCEMENTS = 1024;
const LIFETIME = 60 * Time.Second;

interface Announcement {
  readonly owner: Application;
  readonly listener: Address;
  readonly time: Micros;
}

/** The TCP ports that a protocol has said its data will come on, as FTP does. Each serves one connection. */
export class AnnouncedConnections {
  /** The oldest first. */
  private readonly awaited = new Map<number, Announcement>();
  private readonly address = new Address();

  constructor(private readonly context: ProtocolContext) {}

  announce(owner: Application, listener: Address, port: number): void {
    const { awaited } = this;
    if (awaited.size >= MOST_ANNOUNCEMENTS) awaited.delete(awaited.keys().next().value!);
    awaited.set(endpointKey(listener, port), { owner, listener, time: this.context.clock.now });
  }

  /** Takes each new flow, and returns the protocol that has announced it. */
  claim(flow: number): Application | undefined {
    const { table, clock } = this.context;
    if (this.awaited.size === 0 || table.ipProtocol(flow) !== IpProtocol.Tcp) return undefined;
    const server = otherSide(table.clientSide(flow));
    const key = endpointKey(table.address(flow, server, this.address), table.port(flow, server));
    const announcement = this.awaited.get(key);
    if (!announcement?.listener.equals(this.address)) return undefined;
    this.awaited.delete(key);
    if (clock.now - announcement.time > LIFETIME) return undefined;
    table.set(flow, Word.Parser, announcement.owner.id);
    return announcement.owner;
  }

  ownerOf(flow: number): Application | undefined {
    const id = this.context.table.get(flow, Word.Parser);
    return id === 0 ? undefined : this.context.applications.all[id];
  }
}
