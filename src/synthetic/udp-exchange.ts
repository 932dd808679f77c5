import type { Data } from './bytes';
import { Conversation, peerOf } from './conversation';
import { IpProtocol, udpDatagram } from './layers';
import { type DnsOptions, dnsQuery, dnsResponse, type DnsResponseOptions } from './messages/dns';
import type { Side } from './packet';

/** Datagrams between two ports. */
export class UdpExchange extends Conversation {
  private lastSent: Data = '';
  private question: { name: string; options: DnsOptions } = { name: 'example.com', options: {} };
  private queries = 0;

  send(data: Data): this {
    this.lastSent = data;
    return this.write('client', data);
  }

  reply(data: Data): this {
    return this.write('server', data);
  }

  /** Sends the client's last datagram again. */
  repeat(): this {
    return this.send(this.lastSent);
  }

  /** A DNS query. Ids count up from 1 unless given. */
  query(name: string = 'example.com', options: DnsOptions = {}): this {
    this.question = { name, options: { id: ++this.queries & 0xffff, ...options } };
    return this.send(dnsQuery(name, this.question.options));
  }

  /** A DNS response to the last query. */
  answer(options: DnsResponseOptions = {}): this {
    return this.reply(dnsResponse(this.question.name, { ...this.question.options, ...options }));
  }

  write(from: Side, data: Data): this {
    return this.emit(from, IpProtocol.Udp, [udpDatagram(this.portOf(from), this.portOf(peerOf(from)), data)]);
  }
}
