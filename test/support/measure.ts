import type { z } from 'zod';
import { CaptureStatus } from '../../src/capture/capture-source';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import type { Source } from '../../src/engine/source';
import type { Event, TcpEvent } from '../../src/records/events';
import { OUTCOME_NAMES } from '../../src/records/outcome';
import type { TransactionFacts, TransactionRecord } from '../../src/records/transaction';
import { type Packets } from '../../src/synthetic';
import { TABLES } from '../../src/tables';
import type { TableClass } from '../../src/tables/table';
import { feedSource, idleSource } from './feed';

export interface MeasureOptions {
  /** As in the YAML file. */
  config?: z.input<typeof configSchema>;
  /** Lets the clock run on after the last packet, to this time of the scenario. */
  until?: number;
  /** False leaves the capture open, so that the test can `feed` the source more. */
  finish?: boolean;
  /** In place of all the tables. */
  tables?: readonly TableClass[];
  startSeconds?: number;
}

/** A table that keeps whatever the protocols report. */
class Recorder {
  readonly needsAllDetails = true;
  readonly transactions: TransactionRecord[] = [];
  readonly retries: number[] = [];
  readonly tcpEvents: { event: TcpEvent; amount: number; fromClient: boolean }[] = [];

  ended(transaction: TransactionRecord) {
    this.transactions.push(transaction);
  }

  retried(transaction: TransactionFacts) {
    this.retries.push(transaction.serial);
  }

  tcpEvent({ event, amount, fromClient }: Event<'tcpEvent'>) {
    this.tcpEvents.push({ event, amount, fromClient });
  }
}

function summarise(transaction: TransactionRecord, retries: number[]) {
  const { application, session, operation, target, statusCode, responded } = transaction;
  return {
    application: application.name,
    client: session.client.toString(),
    server: session.server.toString(),
    operation,
    target,
    code: statusCode,
    outcome: OUTCOME_NAMES[transaction.outcome],
    /** The ART response time, if a response began. */
    time: responded ? transaction.responseTime : undefined,
    span: transaction.span,
    retries: retries.filter((serial) => serial === transaction.serial).length,
  };
}

/** Gives each record the `roundTrips` that it was judged by. The tables get only their sum. */
function keepRoundTrips({ judge }: Source) {
  const ended = judge.ended.bind(judge);
  judge.ended = (record, timing, ...rest) => {
    ended(record, timing, ...rest);
    Object.assign(record, {
      roundTrips: { client: timing?.clientRoundTrip, server: timing?.serverRoundTrip },
    });
  };
}

/** Runs packets through the real engine, as the file `test.pcap`. A parser's exception is thrown on. */
export function measure(packets: Packets, options: MeasureOptions = {}) {
  const { config = {}, until, finish = true, tables = TABLES, startSeconds } = options;
  const identity = { name: 'test.pcap', kind: 'file', status: new CaptureStatus() } as const;
  const engine = new Engine(configSchema.parse(config), [identity], { tables: [...tables, Recorder] });
  const [source] = engine.sources;
  keepRoundTrips(source);
  feedSource(packets, source, { startSeconds });
  if (until !== undefined) idleSource(source, until, startSeconds);
  if (finish) source.finish();
  if (source.meter.protocols.lastFault) throw source.meter.protocols.lastFault;
  const { transactions, retries, tcpEvents } = source.table(Recorder);
  return {
    engine,
    source,
    /** In the order that they ended. */
    transactions,
    tcpEvents,
    /** The same as plain values, in the order that they began. */
    get results() {
      return transactions.toSorted((a, b) => a.serial - b.serial).map((each) => summarise(each, retries));
    },
    /** Counts by protocol and reason, such as `{ 'dns orphan_response': 1 }`. */
    get anomalies() {
      return Object.fromEntries(
        [...source.meter.protocols.anomalies].flatMap(([{ name }, counts]) =>
          [...counts].map(([reason, count]) => [`${name} ${reason}`, count]),
        ),
      );
    },
  };
}

/** The transactions alone. It builds no tables and a small flow table, so property tests can call it often. */
export function resultsOf(packets: Packets, options: MeasureOptions = {}) {
  return measure(packets, { tables: [], config: { flows: { max_flows: 1024 } }, ...options }).results;
}
