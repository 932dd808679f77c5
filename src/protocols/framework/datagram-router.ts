import { IpProtocol } from '../../decode/numbers';
import type { Chunk } from '../../flows/listener';
import { otherSide, Word } from '../../flows/row';
import type { Application } from '../../records/applications';
import type { Micros } from '../../util/time';
import { mayPrecedeMedia } from '../parsing/media-packets';
import type { ProtocolContext } from './context';
import { Datagram } from './datagram';
import { type DatagramParser, type Protocol, Classification } from './protocol';

/** A flow's Parser word is its parser's position plus one, or minus its failed attempts. */
const enum Attempts {
  /** A flow on a protocol's own port is tried for as long as it lasts. */
  WithoutHint = 16,
  /** Attempts on datagrams that may precede media are counted apart, in units of this. */
  BeforeMedia = 32,
  Faulted = -1024,
}

interface Entry {
  readonly application: Application;
  readonly ipProtocols: readonly number[];
  readonly parser: DatagramParser;
}

/** Finds out what a UDP or ICMP flow speaks, and feeds that protocol's parser. */
export class DatagramRouter {
  private readonly entries: Entry[];
  private readonly datagram: Datagram;

  constructor(
    private readonly context: ProtocolContext,
    protocols: readonly Protocol[],
  ) {
    this.datagram = new Datagram(context);
    this.entries = protocols.flatMap(({ name, datagrams }) => {
      if (!datagrams) return [];
      const { ipProtocols = [IpProtocol.Udp] } = datagrams;
      return [
        { application: context.applications.named(name), ipProtocols, parser: datagrams.open(context) },
      ];
    });
  }

  route(flow: number, chunk: Chunk): void {
    const { datagram, context } = this;
    datagram.flow = flow;
    datagram.chunk = chunk;
    try {
      const entry = this.entryOf(flow) ?? this.recognise(flow);
      if (!entry) return;
      datagram.protocol = entry.application;
      chunk.fromClient = chunk.side === context.table.clientSide(flow);
      entry.parser.message(datagram);
    } catch (error) {
      context.fault(datagram.protocol, error);
      this.closed(flow);
      context.table.set(flow, Word.Parser, Attempts.Faulted);
    }
  }

  closed(flow: number): void {
    this.entryOf(flow)?.parser.closed?.(this.context.table.get(flow, Word.Serial));
  }

  flush(now: Micros): void {
    for (const { parser } of this.entries) parser.flush?.(now);
  }

  private entryOf(flow: number): Entry | undefined {
    const position = this.context.table.get(flow, Word.Parser);
    return position > 0 ? this.entries[position - 1] : undefined;
  }

  private recognise(flow: number): Entry | undefined {
    const { context, entries } = this;
    const { table } = context;
    if (table.get(flow, Word.Parser) === Attempts.Faulted) return undefined;
    const forced = context.override(flow, otherSide(table.clientSide(flow)))?.protocol;
    const hint = forced ?? context.hint(flow);
    let hinted: Entry | undefined;
    for (const entry of entries) if (entry.application === hint) hinted = entry;
    if (hinted && (this.claims(hinted, true) || forced)) return this.assign(flow, hinted);
    if (forced || !this.spendAttempt(flow)) return undefined;
    for (const entry of entries)
      if (entry !== hinted && this.claims(entry, false)) return this.assign(flow, entry);
    return undefined;
  }

  /** False if the flow has none left for this kind of datagram. */
  private spendAttempt(flow: number): boolean {
    const { table } = this.context;
    const spent = 0 - table.get(flow, Word.Parser);
    if (spent % Attempts.BeforeMedia === Attempts.WithoutHint) return false;
    const isBeforeMedia = mayPrecedeMedia(this.datagram.chunk);
    if (isBeforeMedia && spent >= Attempts.WithoutHint * Attempts.BeforeMedia) return false;
    table.set(flow, Word.Parser, -spent - (isBeforeMedia ? Attempts.BeforeMedia : 1));
    return true;
  }

  private claims(entry: Entry, hinted: boolean): boolean {
    const { datagram } = this;
    if (!entry.ipProtocols.includes(datagram.ipProtocol)) return false;
    datagram.protocol = entry.application;
    const classification = entry.parser.recognise(datagram, hinted);
    if (classification === Classification.FromClient || classification === Classification.FromServer) {
      const { side } = datagram.chunk;
      this.context.table.setClientSide(
        datagram.flow,
        classification === Classification.FromClient ? side : otherSide(side),
      );
    }
    return classification > Classification.Undecided;
  }

  private assign(flow: number, entry: Entry): Entry {
    this.context.table.set(flow, Word.Parser, this.entries.indexOf(entry) + 1);
    this.context.label(flow, entry.application);
    return entry;
  }
}
