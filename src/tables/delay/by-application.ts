import type { Application } from '../../protocols/core/applications';
import type { MediaReport } from '../../protocols/core/observer';
import type { Session } from '../../protocols/core/session';
import { isFailure, Outcome, type Transaction } from '../../protocols/core/transaction';
import { IpProtocol } from '../../decode/numbers';
import { Time } from '../../common/time';
import { Histogram, HistogramLayout } from '../histogram';
import type { SourceContext, Table } from '../table';

const BOUNDS = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 200, 400, 800, 1000, 2500, 5000, 10_000, 30_000];

export class ApplicationDelays {
  readonly response: Histogram;
  readonly total: Histogram;
  readonly network: Histogram;
  readonly server: Histogram;
  retries = 0;
  timeouts = 0;
  transactions = 0;
  failed = 0;

  constructor(
    readonly name: string,
    layout: HistogramLayout,
  ) {
    this.response = new Histogram(layout);
    this.total = new Histogram(layout);
    this.network = new Histogram(layout);
    this.server = new Histogram(layout);
  }
}

export class ByApplication implements Table {
  readonly rows: (ApplicationDelays | undefined)[] = [];
  lostPackets = 0;
  private readonly layout: HistogramLayout;

  constructor(private readonly source: SourceContext) {
    const { high_resolution: exponential, exemplars } = source.probe.config.histograms;
    const bounds = BOUNDS.map((bound) => bound * Time.Millisecond);
    this.layout = new HistogramLayout(bounds, { perUnit: Time.Second, exponential, exemplars });
  }

  responded({ application, responseTime, traceId }: Transaction): void {
    const { response } = this.rowOf(application);
    response.observe(responseTime);
    if (traceId !== '') response.noteExemplar(responseTime, traceId, this.source.clock.wallTime());
  }

  retried({ application }: Transaction): void {
    this.rowOf(application).retries++;
  }

  ended(transaction: Transaction): void {
    const { outcome, session } = transaction;
    const row = this.rowOf(transaction.application);
    if (outcome >= Outcome.Abandoned) return;
    row.transactions++;
    if (isFailure(outcome)) row.failed++;
    if (outcome === Outcome.Timeout) row.timeouts++;
    if (outcome > Outcome.ServerError || session.ipProtocol !== IpProtocol.Tcp) return;
    if (session.clientRoundTrip < 0 || session.serverRoundTrip < 0) return;
    const total = transaction.span + session.clientRoundTrip;
    const server = Math.max(0, transaction.responseTime - session.serverRoundTrip);
    row.total.observe(total);
    row.server.observe(server);
    row.network.observe(total - server);
  }

  media(_session: Session, report: MediaReport): void {
    this.lostPackets += report.lostPackets;
  }

  private rowOf({ id, name }: Application): ApplicationDelays {
    return (this.rows[id] ??= new ApplicationDelays(name, this.layout));
  }
}
