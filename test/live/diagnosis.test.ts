// Real Linux TCP with one fault at a time. Beside the client and beside the server alike, the probe must name the
// right cause and give it the time that the fault cost.
import { readFileSync } from 'node:fs';
import { analyze, serve } from '../support/exporter';
import { describeWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';
import { tshark } from '../support/tshark';
import {
  addRoundTrip,
  createPath,
  limitRate,
  limitReceiveBuffer,
  loseFirstSegments,
  type Path,
} from './diagnosis-path';
import { exchange, record, REQUESTS, type Workload } from './diagnosis-traffic';

const PEERS = 'root libpcap tcpdump tshark ethtool nft tc ping nice vde_switch wirefilter'.split(' ');
const ENDS = ['client', 'server'] as const;
const TOLERANCE = 0.1;
/** Long enough that a busy machine's own pauses stay within the tolerance. */
const SECONDS = 0.5;
const NARROW_BITS_PER_SECOND = 2e6;

interface Run {
  workload: Workload;
  impair?: (path: Path) => Promise<void>;
  /** A display filter that matches for every request, at both ends, if the run went as it was meant to. */
  evidence: string;
}

interface Fault extends Run {
  name: string;
  cause: string;
  reason: string;
  /** What it costs each request. Where TCP decides that, it is absent and the client's own timing counts. */
  seconds?: number;
}

const LATE_DATA = `tcp.srcport == 80 && tcp.len > 0 && tcp.time_delta > ${SECONDS * 0.8}`;

const HEALTHY: Run = { workload: { bytes: 20_000 }, evidence: 'http.time < 0.2' };

const FAULTS: Fault[] = [
  {
    name: 'a long round trip',
    cause: 'network',
    reason: 'path',
    seconds: SECONDS,
    workload: { bytes: 500 },
    impair: (path) => addRoundTrip(path, SECONDS),
    evidence: `tcp.analysis.ack_rtt > ${SECONDS * 0.95}`,
  },
  {
    name: 'lost segments',
    cause: 'network',
    reason: 'loss',
    workload: { bytes: 8000 },
    impair: (path) => loseFirstSegments(path, SECONDS),
    evidence: `${LATE_DATA} && tcp.analysis.retransmission`,
  },
  {
    name: 'a narrow link',
    cause: 'network',
    reason: 'queue',
    workload: { bytes: (NARROW_BITS_PER_SECOND / 8) * SECONDS },
    impair: (path) => limitRate(path, NARROW_BITS_PER_SECOND),
    // Beside the client the response takes long to pass; beside the server its segments wait for their ACKs.
    evidence: `http.time > ${SECONDS * 0.9} || tcp.analysis.ack_rtt > 0.05`,
  },
  {
    name: 'a slow server',
    cause: 'server',
    reason: 'processing',
    seconds: SECONDS,
    workload: { bytes: 500, think: SECONDS },
    evidence: `${LATE_DATA} && tcp.payload contains "HTTP"`,
  },
  {
    name: 'a late body',
    cause: 'server',
    reason: 'stall',
    seconds: SECONDS,
    workload: { bytes: 500, bodyAfter: SECONDS },
    evidence: `${LATE_DATA} && !(tcp.payload contains "HTTP")`,
  },
  {
    name: 'a slow reader',
    cause: 'client',
    reason: 'stall',
    seconds: SECONDS,
    workload: { bytes: 400_000, readAfter: SECONDS },
    impair: (path) => limitReceiveBuffer(path, 65_536),
    evidence: 'tcp.dstport == 80 && tcp.analysis.zero_window',
  },
];

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

function secondsOf(party: string, account: Record<string, number>) {
  const parts = Object.entries(account).filter(([key]) => key.startsWith(`${party}_`));
  return parts.reduce((total, [, seconds]) => total + seconds, 0);
}

function expectNear(actual: number | undefined, expected: number) {
  expect(actual).toBeGreaterThan(expected * (1 - TOLERANCE));
  expect(actual).toBeLessThan(expected * (1 + TOLERANCE));
}

/** One run, recorded at both ends. */
async function recordRun({ workload, impair }: Run) {
  const path = await createPath();
  await impair?.(path);
  const recorders = await Promise.all(ENDS.map((end) => record(path[end])));
  const durations = await exchange(path, workload);
  const [client, server] = await Promise.all(recorders.map((finish) => finish()));
  return { durations, files: { client, server } };
}

function expectEvidence(file: string, { evidence }: Run) {
  const frames = tshark(readFileSync(file), ['frame.number'], { filter: evidence });
  expect(frames.length).toBeGreaterThanOrEqual(REQUESTS);
}

async function reportOn(file: string) {
  const { code, stdout, stderr } = await analyze([file, '--format', 'json']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const [{ findings, transactions }] = JSON.parse(stdout).sources;
  return {
    findings: findings.items as { cause: string; reason: string }[],
    transactions: transactions.items as { cause: string; account: Record<string, number> }[],
  };
}

describeWithPeers(PEERS, 'diagnosis of real traffic', () => {
  describe('a healthy run', () => {
    let run: Awaited<ReturnType<typeof recordRun>>;
    beforeAll(async () => void (run = await recordRun(HEALTHY)));

    test.each(ENDS)('gives no finding beside the %s', async (end) => {
      expectEvidence(run.files[end], HEALTHY);
      expect(await reportOn(run.files[end])).toEqual({ findings: [], transactions: [] });
    });
  });

  describe.each(FAULTS)('$name', (fault) => {
    const { cause, reason, seconds } = fault;
    let run: Awaited<ReturnType<typeof recordRun>>;
    beforeAll(async () => void (run = await recordRun(fault)));

    test.each(ENDS)(`is put down to the ${cause}, beside the %s`, async (end) => {
      expectEvidence(run.files[end], fault);
      const { findings, transactions } = await reportOn(run.files[end]);
      expect(findings).toMatchObject([{ cause, reason }]);
      expect(transactions.map((each) => each.cause)).toEqual(Array(REQUESTS).fill(cause));
      const blamed = transactions.map(({ account }) => secondsOf(cause, account));
      expectNear(median(blamed), seconds ?? median(run.durations));
    });
  });

  test('live capture tells a long path from a slower server behind it, at both ends', async () => {
    const roundTrip = 0.2;
    const path = await createPath();
    await addRoundTrip(path, roundTrip);
    const exporters = await Promise.all(
      ENDS.map((end) => serve(['-i', path[end].device], { namespace: path[end].namespace })),
    );
    await exchange(path, { bytes: 500, think: SECONDS });

    const application = 'http';
    for (const exporter of exporters) {
      const metrics = await pollUntil(async () => {
        const scrape = await exporter.scrape();
        return scrape.sum('rmon_apm_transactions_total', { application }) === REQUESTS && scrape;
      });
      const delay = (party: string) =>
        metrics.sum('rmon_transaction_delay_seconds_total', { application, party });
      // The handshake is one more round trip.
      expectNear(delay('network'), (REQUESTS + 1) * roundTrip);
      expectNear(delay('server'), REQUESTS * SECONDS);
      expect(metrics.sum('rmon_slow_transactions_total', { application })).toBe(REQUESTS);
      expect(metrics.sum('rmon_slow_transactions_total', { application, cause: 'server' })).toBe(REQUESTS);
    }
  });
});
