import { type Exporter, serve } from '../support/exporter';
import { createLink, type Namespace } from '../support/namespace';
import { pollUntil, type Process } from '../support/processes';

export const THINK_SECONDS = 0.1;

/** Source for a request handler that answers after the think time, by a clock that a timer may not run ahead of. */
export const THINKING_HANDLER = `(request, response) => {
  const due = performance.now() + ${THINK_SECONDS * 1000};
  const answer = () => {
    if (performance.now() < due) return setTimeout(answer, 1);
    response.statusCode = request.url.includes('fail') ? 503 : 200;
    response.end('x'.repeat(300));
  };
  answer();
}`;

export function listening(namespace: Namespace, server: Process, port: number) {
  return server.waitUntil(() => namespace.output('ss', ['-Hltn', `sport = ${port}`]).then(Boolean));
}

/** A client and a server on one link, with the exporter capturing at the server. */
export async function watchedLink() {
  const { client, server } = await createLink();
  const exporter = await serve(['-i', server.device], { namespace: server.namespace });
  return { client: client.namespace, server: server.namespace, address: server.address, exporter };
}

async function figures(exporter: Exporter, application: string) {
  const scrape = await exporter.scrape();
  const sum = (name: string) => scrape.sum(name, { application }) ?? 0;
  return {
    responses: sum('rmon_art_response_seconds_count'),
    transactions: sum('rmon_apm_transactions_total'),
    failed: sum('rmon_apm_failed_transactions_total'),
    seconds: sum('rmon_art_response_seconds_sum'),
  };
}

/**
 * Runs a client, and expects the application's counters to grow by what it caused. The response times
 * must add up to at least the delay that it asked for, and to no more than it ran for each
 * of its concurrent requests.
 */
export async function expectMeasured(
  exporter: Exporter,
  application: string,
  caused: { responses: number; failed: number; seconds: number; concurrent?: number },
  client: () => Promise<unknown>,
) {
  const before = await figures(exporter, application);
  const started = performance.now();
  await client();
  const elapsed = (performance.now() - started) / 1000;
  const seconds = await pollUntil(async () => {
    const after = await figures(exporter, application);
    expect({
      responses: after.responses - before.responses,
      transactions: after.transactions - before.transactions,
      failed: after.failed - before.failed,
    }).toEqual({ responses: caused.responses, transactions: caused.responses, failed: caused.failed });
    return after.seconds - before.seconds;
  }, 10_000);
  expect(seconds).toBeGreaterThanOrEqual(caused.seconds * 0.99);
  expect(seconds).toBeLessThan(elapsed * (caused.concurrent ?? 1));
}
