import type { Source } from '../../../engine/source';
import { TcpEvent } from '../../../records/events';
import type { ApplicationStats } from '../../../tables/response-time/statistics/application-stats';
import { mayUseTcp } from '../../../tables/response-time/statistics/known-applications';
import { type Family, familyGroup } from '../../family';
import { type Collect, countsOf, histogramsOf } from './by-application';

const { counter, histogram } = familyGroup<Source>('tcp');

function usesTcp({ application, connections }: ApplicationStats): boolean {
  return mayUseTcp(application) || connections > 0;
}

function bySender(event: TcpEvent): Collect<number> {
  return countsOf(
    (stats) => ({ client: stats.clientEvents[event], server: stats.serverEvents[event] }),
    usesTcp,
  );
}

const clientSide = histogramsOf(({ clientRoundTrip }) => clientRoundTrip, usesTcp, 'client');
const serverSide = histogramsOf(({ serverRoundTrip }) => serverRoundTrip, usesTcp, 'server');

export const tcpFamilies: readonly Family<Source>[] = [
  counter({
    name: 'rmon_tcp_connections_total',
    help: 'Connections that were accepted, refused or left unanswered.',
    labels: ['application', 'result'],
    collect: countsOf(
      (stats) => ({
        accepted: stats.connections,
        refused: stats.tcpEvents(TcpEvent.Refused),
        unanswered: stats.tcpEvents(TcpEvent.Unanswered),
      }),
      usesTcp,
    ),
  }),
  histogram({
    name: 'rmon_tcp_round_trip_seconds',
    help: "Time from the probe to one side and back, in a connection's handshake.",
    labels: ['application', 'side'],
    collect: (source, emit) => {
      clientSide(source, emit);
      serverSide(source, emit);
    },
  }),
  counter({
    name: 'rmon_tcp_retransmissions_total',
    help: 'Segments that were sent again.',
    labels: ['application', 'sender'],
    collect: bySender(TcpEvent.Retransmission),
  }),
  counter({
    name: 'rmon_tcp_zero_windows_total',
    help: 'Times that a side announced that it could take no more data.',
    labels: ['application', 'sender'],
    collect: bySender(TcpEvent.ZeroWindow),
  }),
  counter({
    name: 'rmon_tcp_resets_total',
    help: 'Accepted connections that were reset.',
    labels: ['application', 'sender'],
    collect: bySender(TcpEvent.Reset),
  }),
  counter({
    name: 'rmon_tcp_unseen_bytes_total',
    help: 'Bytes that were acknowledged but never captured, a sign of a lossy mirror port.',
    labels: ['application'],
    collect: countsOf((stats) => stats.tcpEvents(TcpEvent.UnseenBytes), usesTcp),
  }),
  histogram({
    name: 'rmon_tls_handshake_seconds',
    help: 'Time that a TLS or QUIC handshake took.',
    labels: ['application'],
    collect: histogramsOf(
      ({ handshake }) => handshake,
      ({ handshake }) => handshake.count > 0,
    ),
  }),
];
