import { renderText } from '../../src/metrics/formats/text';
import { PROTOCOLS } from '../../src/protocols';
import { DnsStream } from '../../src/protocols/dns/stream';
import { dnsOverTcp, dnsQuery, dnsResponse, ms, Scenario } from '../../src/synthetic';
import { ntpRequest, ntpResponse } from '../../src/synthetic/messages/ntp';
import { wholeProbe } from '../fuzz/probe';
import { feedSource } from '../support/feed';
import { Scrape } from '../support/scrape';

function fail(): never {
  throw new Error('a bug');
}

async function countsOf(scenario: Scenario, application: string) {
  const { source, collector } = wholeProbe();
  feedSource(scenario, source);
  source.finish();
  const scrape = new Scrape(renderText(collector.snapshot()).toString());
  expect(scrape.sum('rmon_link_frames_total')).toBe(scenario.packets().length);
  return {
    faults: scrape.sum('rmon_protocol_anomalies_total', { application, reason: 'parser_fault' }),
    responses: scrape.sum('rmon_art_response_seconds_count', { application }),
    seconds: scrape.sum('rmon_art_response_seconds_sum', { application }),
  };
}

afterEach(() => jest.restoreAllMocks());

test('a fault in a stream parser costs that connection alone', async () => {
  jest.spyOn(DnsStream.prototype, 'data').mockImplementationOnce(fail);
  const s = new Scenario();
  for (const wait of [ms(10), ms(250)])
    s.after(ms(1))
      .tcp({ port: 53 })
      .send(dnsOverTcp(dnsQuery()))
      .after(wait)
      .reply(dnsOverTcp(dnsResponse()));
  expect(await countsOf(s, 'dns')).toEqual({ faults: 1, responses: 1, seconds: 0.25 });
});

test('a fault in a datagram parser costs that flow alone', async () => {
  const datagrams = PROTOCOLS.find(({ name }) => name === 'ntp')!.datagrams!;
  const { open } = datagrams;
  jest.spyOn(datagrams, 'open').mockImplementation((context) => {
    const parser = open(context);
    jest.spyOn(parser, 'message').mockImplementationOnce(fail);
    return parser;
  });
  const s = new Scenario();
  for (const wait of [ms(10), ms(250)])
    s.after(ms(1)).udp({ port: 123 }).send(ntpRequest(wait)).after(wait).reply(ntpResponse(wait));
  expect(await countsOf(s, 'ntp')).toEqual({ faults: 1, responses: 1, seconds: 0.25 });
});
