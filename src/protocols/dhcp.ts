import type { Chunk } from '../flows/listener';
import { Address } from '../util/address';
import type { ProtocolContext } from './framework/context';
import type { Datagram } from './framework/datagram';
import { type DatagramParser, type Protocol, Classification } from './framework/protocol';
import { RequestIndex } from './framework/request-index';
import { Doubt } from './framework/transaction';

/** RFC 2131 §2. */
const enum Offset {
  TransactionId = 4,
  Flags = 10,
  ClientAddress = 12,
  YourAddress = 16,
  HardwareAddressTail = 32,
  Cookie = 236,
  Options = 240,
}

const enum Option {
  Pad = 0,
  HostName = 12,
  MessageType = 53,
  FullName = 81,
  End = 255,
}

const enum Type {
  Discover = 1,
  Offer,
  Request,
  Decline,
  Ack,
  Nak,
  Release,
  Inform,
}

const TYPE_NAMES = ['', 'DISCOVER', 'OFFER', 'REQUEST', 'DECLINE', 'ACK', 'NAK', 'RELEASE', 'INFORM'];
const COOKIE = 0x63825363;
const BOOT_REQUEST = 1;
const WANTS_BROADCAST = 0x80;
const NAME_IS_IN_LABELS = 4;

function isMessage({ bytes, start, end }: Chunk): boolean {
  return end - start >= Offset.Options && bytes.readUInt32BE(start + Offset.Cookie) === COOKIE;
}

function findOption({ bytes, start, end }: Chunk, option: Option): Buffer | undefined {
  for (let at = start + Offset.Options; at + 1 < end && bytes[at] !== Option.End;) {
    if (bytes[at] === option) return bytes.subarray(at + 2, Math.min(end, at + 2 + bytes[at + 1]));
    at += bytes[at] === Option.Pad ? 1 : 2 + bytes[at + 1];
  }
  return undefined;
}

/** The host name, or else the name in the FQDN option (RFC 4702), up to its first unprintable byte. */
function machineName(chunk: Chunk): string {
  const full = findOption(chunk, Option.FullName);
  const fallback = full && full[0] & NAME_IS_IN_LABELS ? full.subarray(4, 4 + full[3]) : full?.subarray(3);
  const name = (findOption(chunk, Option.HostName) ?? fallback)?.toString('latin1') ?? '';
  return name.replace(/[^ -~].*/s, '');
}

/** A client has no address yet, so its messages pair across flows, by transaction ID. */
class DhcpDatagrams implements DatagramParser {
  private readonly requests: RequestIndex<number>;

  constructor(private readonly context: ProtocolContext) {
    this.requests = new RequestIndex(context.transactions);
  }

  recognise({ chunk }: Datagram): Classification {
    if (!isMessage(chunk)) return Classification.No;
    return chunk.bytes[chunk.start] === BOOT_REQUEST ? Classification.FromClient : Classification.FromServer;
  }

  message(datagram: Datagram): void {
    const { chunk } = datagram;
    if (!isMessage(chunk)) return chunk.cutLength > 0 ? undefined : datagram.anomaly('malformed');
    const type = findOption(chunk, Option.MessageType)?.[0];
    if (type === Type.Discover || type === Type.Request || type === Type.Inform) this.request(datagram, type);
    else if (type === Type.Offer || type === Type.Ack || type === Type.Nak) this.reply(datagram, type);
  }

  private request(datagram: Datagram, type: Type): void {
    const { requests } = this;
    const { chunk } = datagram;
    const key = this.keyOf(datagram, type === Type.Discover);
    // A client that goes on from its DISCOVER has had an offer, and one that asks again has had no answer.
    if (type === Type.Request) requests.find(this.keyOf(datagram, true))?.abandon();
    const earlier = requests.find(key);
    if (earlier) earlier.clearDoubt(Doubt.Pairing);
    const request = requests.request(key, datagram.session(), chunk);
    if (!request) return;
    request.operation = TYPE_NAMES[type];
    request.target = machineName(chunk);
    // A switch floods the request to us, but sends an answer by unicast only to the client.
    const mayBeAnsweredUnseen =
      request.session.server.isGroup && !(chunk.bytes[chunk.start + Offset.Flags] & WANTS_BROADCAST);
    if (type !== Type.Discover && !earlier && mayBeAnsweredUnseen) request.doubt(Doubt.Pairing);
  }

  private reply(datagram: Datagram, type: Type): void {
    const { chunk } = datagram;
    const { bytes, start } = chunk;
    const request =
      this.requests.find(this.keyOf(datagram, type === Type.Offer)) ??
      // RFC 4039: with rapid commit, an ACK answers the DISCOVER.
      (type === Type.Ack ? this.requests.find(this.keyOf(datagram, true)) : undefined);
    if (!request) return datagram.anomaly('orphan_response');
    const { session, target: name } = request;
    const leased =
      bytes.readInt32BE(start + Offset.YourAddress) || bytes.readInt32BE(start + Offset.ClientAddress);
    const client = session.client.w3 === 0 ? Address.v4(leased) : session.client;
    session.revise({ client, server: datagram.source() });
    request.clearDoubt(Doubt.Pairing);
    request.status = TYPE_NAMES[type];
    request.addResponse(chunk);
    request.finish();
    if (type === Type.Ack && leased !== 0 && name)
      this.context.events.event('machineNamed', { address: Address.v4(leased), name });
  }

  /** One ID serves for the DISCOVER and the REQUEST, and on both sides of a relay, which uses one port. */
  private keyOf(datagram: Datagram, discovering: boolean): number {
    const { bytes, start } = datagram.chunk;
    const relayed = datagram.sourcePort === datagram.destinationPort;
    const client = bytes.readUInt16BE(start + Offset.HardwareAddressTail);
    const id = bytes.readUInt32BE(start + Offset.TransactionId) * 65_536 + client;
    return id * 4 + (relayed ? 2 : 0) + (discovering ? 1 : 0);
  }
}

/** DHCP for IPv4. */
export const dhcp: Protocol = {
  name: 'dhcp',
  udp: [67, 68],
  datagrams: { open: (context) => new DhcpDatagrams(context) },
};
