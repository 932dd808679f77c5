import type { Source } from '../../../engine/source';
import { ApplicationCounter } from '../../../tables/response-time/statistics/application-stats';
import { TransactionStats } from '../../../tables/response-time/statistics/transaction-stats';
import { type Family, familyGroup } from '../../family';
import { countsOf, histogramsOf } from './by-application';

const { counter, histogram } = familyGroup<Source>('art');

export const artFamilies: readonly Family<Source>[] = [
  histogram({
    name: 'rmon_art_response_seconds',
    help: 'Time from the last packet of a request to the first packet of its response.',
    mib: ['artTotalResponses', 'artAvgRspTime', 'artRsps1', 'artRsps7'],
    labels: ['application'],
    collect: histogramsOf(({ response }) => response),
  }),
  counter({
    name: 'rmon_art_retries_total',
    help: 'Requests that were sent again before their response.',
    mib: ['artRetries'],
    labels: ['application'],
    collect: countsOf((row) => row.stats()[ApplicationCounter.Retries]),
  }),
  counter({
    name: 'rmon_art_timeouts_total',
    help: 'Requests that got no response in time.',
    mib: ['artTimeouts'],
    labels: ['application'],
    collect: countsOf((row) => row.stats()[TransactionStats.Timeouts]),
  }),
  counter({
    name: 'rmon_art_bytes_total',
    help: 'Octets of the frames that carried requests and retries (client) and responses (server).',
    mib: ['artClientHCOctets', 'artServerHCOctets'],
    labels: ['application', 'sender'],
    collect: countsOf((stats) => ({ client: stats.requestOctets, server: stats.responseOctets })),
  }),
];
