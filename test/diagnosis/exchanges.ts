// An HTTP client and server on simulated TCP, and what the probe makes of them.
import { CAUSE_NAMES, PARTS } from '../../src/records/account';
import type { TransactionRecord } from '../../src/records/transaction';
import {
  bytes,
  httpRequest,
  httpResponse,
  ms,
  type Packets,
  type Side,
  tlsClientFinished,
  tlsClientHello,
  tlsData,
  tlsServerFlight,
} from '../../src/synthetic';
import { measure, type MeasureOptions } from '../support/measure';
import { type Path, Simulation } from './simulated-tcp';

const IDLE = ms(60);
const SESSION_TICKETS = bytes(tlsData(265), tlsData(265));

export interface Exchange {
  /** The sizes of the bodies. */
  upload?: number;
  download?: number;
  /** How long the client waits between its headers and its body. */
  uploadAfter?: number;
  think?: number;
  /** How long the server waits between its headers and its body. */
  downloadAfter?: number;
  /** How long the client keeps its window closed, from the response's first segment. */
  readAfter?: number;
}

export interface Style {
  tls?: boolean;
  /** The side that keeps Nagle's algorithm on. */
  nagle?: Side;
}

/** The head and the body, as separate writes if there is a pause between them. */
function writesOf(message: Buffer, bodyLength: number, pause: number | undefined, { tls }: Style) {
  const cut = message.length - bodyLength;
  const writes = pause === undefined ? [message] : [message.subarray(0, cut), message.subarray(cut)];
  return writes.map((plain) => (tls ? tlsData(plain.length) : plain));
}

/** Also gives how long each exchange took by the client's clock. The first counts from the SYN. */
export function simulate(path: Path, exchanges: readonly Exchange[], style: Style = {}) {
  const run = new Simulation(path, style.tls ? 443 : 80);
  const durations: number[] = [];
  if (style.nagle) run[style.nagle].usesNagle = true;

  function transfer(from: Side, writes: Buffer[], pause: number | undefined, then: () => void) {
    const [sender, receiver] = from === 'client' ? [run.client, run.server] : [run.server, run.client];
    const end = writes.reduce((total, { length }) => total + length, sender.written);
    let hasArrived = false;
    receiver.onData = (received) => {
      if (received < end || hasArrived) return;
      hasArrived = true;
      then();
    };
    sender.write(writes[0]);
    if (writes[1]) run.after(pause!, () => sender.write(writes[1]));
  }

  function ask(index: number, startedAt: number) {
    const {
      upload = 0,
      download = 600,
      think = ms(1),
      uploadAfter,
      downloadAfter,
      readAfter,
    } = exchanges[index];
    const headers = { 'User-Agent': 'a client whose headers are as long as those of real ones' };
    const request = httpRequest('POST /', { body: upload, headers });
    const response = httpResponse(200, { body: download });
    const done = () => {
      durations.push(run.now - startedAt);
      if (index + 1 < exchanges.length) run.after(IDLE, () => ask(index + 1, run.now));
    };
    const respond = () => {
      if (readAfter) {
        run.after(path.roundTrip / 2, () => run.client.setWindow(false));
        run.after(path.roundTrip / 2 + readAfter, () => run.client.setWindow(true));
      }
      transfer('server', writesOf(response, download, downloadAfter, style), downloadAfter, done);
    };
    transfer('client', writesOf(request, upload, uploadAfter, style), uploadAfter, () =>
      run.after(think, respond),
    );
  }

  if (!style.tls) ask(0, 0);
  else
    transfer('client', [tlsClientHello('example.com')], 0, () =>
      transfer('server', [tlsServerFlight()], 0, () => {
        run.client.write(tlsClientFinished());
        run.after(path.roundTrip / 2, () => run.server.write(SESSION_TICKETS));
        ask(0, 0);
      }),
    );
  return { packets: run.play().packets(), durations };
}

function describe({ account = [], slowness, ...record }: TransactionRecord) {
  const parts = account.map((time, part) => [`${PARTS[part].party} ${PARTS[part].reason}`, time] as const);
  return {
    ...record,
    /** Such as `{ 'network path': 3000 }`, without the parts that took no time. */
    parts: Object.fromEntries(parts.filter(([, time]) => time !== 0)),
    whole: account.reduce((total, time) => total + time, 0),
    cause: slowness && CAUSE_NAMES[slowness.cause],
    reason: slowness && PARTS[slowness.reason].reason,
    isClientSide: slowness?.isClientSide,
    waitedFor: slowness?.dependency?.server.toString(),
  };
}

/** The judged transactions, in the order that they began. */
export function judged(packets: Packets, { config, ...options }: MeasureOptions = {}) {
  const small = { flows: { max_flows: 1024 }, ...config };
  const { transactions } = measure(packets, { tables: [], config: small, ...options });
  return transactions.toSorted((a, b) => a.serial - b.serial).map(describe);
}
