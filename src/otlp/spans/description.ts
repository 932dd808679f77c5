// What a transaction's span says, in the words of OpenTelemetry's semantic conventions where they have any.
import type { Attributes } from '@opentelemetry/api';
import { IpProtocol } from '../../decode/numbers';
import { CAUSE_NAMES, PARTS } from '../../records/account';
import { Outcome, OUTCOME_NAMES } from '../../records/outcome';
import { statusText } from '../../records/parsed-fields';
import { Result, type DetailedRecord, type TransactionRecord } from '../../records/transaction';
import { wiresharkFilter } from '../../records/wireshark-filter';
import { toSeconds } from '../../util/time';
import { foldTarget, maskTarget } from '../../util/url-path';

export interface Description {
  readonly name: string;
  /** One whose value is undefined is left out. */
  readonly attributes: Attributes;
}

const TRANSPORTS: Readonly<Record<number, string>> = { [IpProtocol.Tcp]: 'tcp', [IpProtocol.Udp]: 'udp' };

const words = (...parts: string[]): string => parts.filter(Boolean).join(' ');

function describeHttp({ operation, target, statusCode, session }: TransactionRecord): Description {
  // A request to a proxy names a host before its path, or has no path.
  const path = target.replace(/^(\w+:\/\/)?[^/]*/, '');
  const isKnownMethod = /^[A-Z]+$/.test(operation);
  return {
    name: words(isKnownMethod ? operation : 'HTTP', foldTarget(path)),
    attributes: {
      'network.protocol.name': 'http',
      'network.protocol.version': session.protocol.name === 'http2' ? '2' : undefined,
      'http.request.method': isKnownMethod ? operation : operation ? '_OTHER' : undefined,
      'http.response.status_code': statusCode || undefined,
      'url.path': maskTarget(path) || undefined,
    },
  };
}

function describeProtocol(record: TransactionRecord): Description {
  const { application, operation, target } = record;
  const protocol = record.session.protocol.name;
  if (protocol === 'http' || protocol === 'http2') return describeHttp(record);
  const database = record.session.protocol.dbSystem;
  return {
    name: words(application.name, operation),
    attributes: {
      'network.protocol.name': protocol,
      ...(database && { 'db.system.name': database, 'db.operation.name': operation || undefined }),
      ...(protocol === 'dns' && { 'dns.question.name': target || undefined }),
    },
  };
}

function endpoints({ session, hostName }: TransactionRecord): Attributes {
  const transport = TRANSPORTS[session.ipProtocol];
  const server = session.server.toString();
  return {
    'client.address': session.client.toString(),
    'server.address': hostName || server,
    'network.peer.address': server,
    'network.type': session.server.isV4 ? 'ipv4' : 'ipv6',
    ...(transport && {
      'network.transport': transport,
      'client.port': session.clientPort,
      'server.port': session.serverPort,
    }),
  };
}

/** The protocol's own status where it gave one, and else how the transaction ended. */
function errorTypeOf(record: TransactionRecord): string {
  const { outcome, status } = record;
  const isAnswered = outcome === Outcome.Success || outcome === Outcome.ServerError;
  if (!isAnswered || status === '') return OUTCOME_NAMES[outcome];
  return statusText(status, record);
}

function diagnosis({ account, slowness }: TransactionRecord): Attributes {
  const attributes: Attributes = {
    'rmon.cause': slowness && CAUSE_NAMES[slowness.cause],
    'rmon.reason': slowness && PARTS[slowness.reason].reason,
    'rmon.dependency.address': slowness?.dependency?.server.toString(),
    'rmon.dependency.port': slowness?.dependency?.serverPort,
  };
  PARTS.forEach(({ party, reason }, part) => {
    if (account?.[part]) attributes[`rmon.delay.${party}.${reason}`] = toSeconds(account[part]);
  });
  return attributes;
}

export function describe(record: DetailedRecord, source: string): Description {
  const { name, attributes } = describeProtocol(record);
  return {
    name,
    attributes: {
      ...attributes,
      ...endpoints(record),
      ...diagnosis(record),
      'error.type': record.result === Result.Failure ? errorTypeOf(record) : undefined,
      'rmon.source': source,
      'rmon.application': record.application.name,
      'rmon.wireshark_filter': wiresharkFilter(record),
    },
  };
}
