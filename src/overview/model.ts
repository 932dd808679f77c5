// The JSON of `analyze --format json` and `/api/v1/`. The browser shares these types, so this file has only types.
import type { AccountKey, CauseName } from '../records/account';
import type { ShownName } from '../records/parsed-fields';

/** `recent` is the last 30 to 40 seconds; `total` is all since the source began. */
export type Window = 'recent' | 'total';

export interface Page<Row> {
  /** How many rows match, on all pages. */
  readonly total: number;
  readonly offset: number;
  readonly items: readonly Row[];
}

export interface SourceSummary {
  readonly name: string;
  readonly index: number;
  readonly kind: 'file' | 'interface' | 'demo';
  /** Whether more frames may come. */
  readonly live: boolean;
  readonly start_timestamp_seconds: number | null;
  readonly duration_seconds: number;
  readonly frames: number;
  readonly bytes: number;
  readonly flows: number;
  readonly dropped_frames: number | null;
  readonly speed_bytes_per_second: number | null;
  readonly warnings: readonly Warning[];
}

export interface Warning {
  readonly code: string;
  readonly message: string;
}

/** Who was being waited for, and why. The parts add up to the whole time. */
export type AccountSeconds = Readonly<Record<AccountKey, number>>;

export interface Delays {
  readonly application: string;
  readonly transactions: number;
  readonly failed: number;
  readonly timeouts: number;
  readonly unfinished: number;
  readonly slow: number;
  readonly responses: number;
  readonly response_mean_seconds: number | null;
  readonly response_max_seconds: number | null;
  readonly network_mean_seconds: number | null;
  readonly server_mean_seconds: number | null;
  readonly round_trip_mean_seconds: number | null;
  /** The mean over the transactions that were answered to the end. */
  readonly account: AccountSeconds | null;
}

export interface ApplicationRow extends Delays {
  readonly retries: number;
  readonly response_min_seconds: number | null;
  readonly response_p50_seconds: number | null;
  readonly response_p95_seconds: number | null;
  readonly response_p99_seconds: number | null;
  readonly response_buckets: readonly Bucket[];
}

/** The responses that took more than half of `upper_seconds`, up to and including it. */
export interface Bucket {
  readonly upper_seconds: number;
  readonly count: number;
}

export interface ServerRow extends Delays {
  readonly server: string;
  readonly server_name: string | null;
}

export interface ClientRow extends Delays {
  readonly client: string;
  readonly client_name: string | null;
}

export interface PairRow extends ServerRow, ClientRow {}

/** A client that serves nothing itself is given as its subnet, and so is a host that is only pinged. */
export interface DependencyRow extends PairRow {
  readonly transactions_per_second: number;
  /** Only where enough are slow or fail. */
  readonly cause: Finding['cause'] | null;
}

/** The slow transactions of one kind at one server. */
export interface OperationRow {
  readonly application: string;
  readonly server: string;
  readonly server_name: string | null;
  readonly operation: string | null;
  /** With numbers and ids folded. */
  readonly target: string | null;
  readonly slow: number;
  readonly response_max_seconds: number | null;
  readonly account: AccountSeconds | null;
}

export interface Finding {
  readonly cause: CauseName | 'failures';
  /** The cause's largest part. Failures have none. */
  readonly reason: string | null;
  readonly applications: readonly string[];
  /** The servers, clients or subnet most to blame. */
  readonly addresses: readonly string[];
  /** For the cause `dependency`: the servers that wait for those. */
  readonly waiting_addresses: readonly string[];
  readonly transactions: number;
  readonly title: string;
  /** How many requests it touches, and then the evidence. */
  readonly detail: string;
  /** The figure behind the reason. */
  readonly evidence: string;
  /** The mean over its slow transactions. */
  readonly account: AccountSeconds | null;
  /** These three are null unless it holds for one incident alone. */
  readonly incident: number | null;
  readonly start_timestamp_seconds: number | null;
  readonly end_timestamp_seconds: number | null;
}

/** Its end is null while it lasts. */
export interface IncidentRow extends Finding {
  readonly incident: number;
  readonly start_timestamp_seconds: number;
}

/** It also has what the parser has said of it: `operation`, `target` and so on. */
export interface TransactionRow extends Readonly<Record<ShownName, string | null>> {
  readonly timestamp_seconds: number;
  readonly application: string;
  readonly client: string;
  readonly client_port: number;
  readonly client_name: string | null;
  /** The client that a PROXY protocol header named. */
  readonly proxied_client: string | null;
  readonly server: string;
  readonly server_port: number;
  readonly server_name: string | null;
  readonly outcome: string;
  readonly response_seconds: number | null;
  readonly network_seconds: number | null;
  readonly server_seconds: number | null;
  /** Only a slow transaction has these two. */
  readonly cause: CauseName | null;
  readonly reason: string | null;
  readonly account: AccountSeconds | null;
  /** Of the request's first frame, in a file. */
  readonly frame_number: number | null;
  readonly wireshark_filter: string | null;
}

export interface Volume {
  readonly frames: number;
  readonly bytes: number;
}

export interface TwoWayVolume extends Volume {
  readonly sent_frames: number;
  readonly sent_bytes: number;
  readonly received_frames: number;
  readonly received_bytes: number;
}

export interface HostRow extends TwoWayVolume {
  readonly host: string;
  readonly host_name: string | null;
}

/** `host` is the end that sent more. */
export interface ConversationRow extends HostRow {
  readonly peer: string;
  readonly peer_name: string | null;
}

export interface SubnetRow extends TwoWayVolume {
  /** Its configured name, or else its prefix. */
  readonly subnet: string;
  readonly prefixes: readonly string[];
}

export interface ProtocolRow extends Volume {
  readonly network: string;
  readonly transport: string;
  readonly application: string;
}

/** Each array has one value for each step. */
export interface Timeline {
  readonly start_timestamp_seconds: number | null;
  readonly step_seconds: number;
  readonly bytes_per_second: readonly number[];
  readonly frames_per_second: readonly number[];
  readonly network_mean_seconds: readonly (number | null)[];
  readonly server_mean_seconds: readonly (number | null)[];
  readonly client_mean_seconds: readonly (number | null)[];
}

export interface AlarmRow {
  readonly name: string;
  readonly description: string;
  readonly variable: string;
  readonly active: boolean;
  readonly value: number | null;
  readonly rising_threshold: number;
  readonly falling_threshold: number;
  /** Why the latest sample failed. */
  readonly failure: string | null;
}

export interface EventRow {
  readonly timestamp_seconds: number;
  readonly alarm: string;
  readonly kind: 'rising' | 'falling';
  readonly description: string;
  readonly value: number;
  readonly threshold: number;
}

/** The first page of everything about one source. */
export interface SourceOverview extends SourceSummary {
  readonly window: Window;
  readonly slow_after_seconds: number;
  /** The mean over all applications. */
  readonly account: AccountSeconds | null;
  readonly findings: Page<Finding>;
  readonly incidents: Page<IncidentRow>;
  readonly dependencies: Page<DependencyRow>;
  readonly applications: Page<ApplicationRow>;
  readonly servers: Page<ServerRow>;
  readonly clients: Page<ClientRow>;
  readonly transactions: Page<TransactionRow>;
  readonly operations: Page<OperationRow>;
  readonly hosts: Page<HostRow>;
  readonly conversations: Page<ConversationRow>;
  readonly subnets: Page<SubnetRow>;
  readonly protocols: Page<ProtocolRow>;
  readonly timeline: Timeline;
}

/** What is kept of a past period. */
export interface History {
  /** The whole minutes that the figures cover. Both are null if there was no traffic. */
  readonly start_timestamp_seconds: number | null;
  readonly end_timestamp_seconds: number | null;
  readonly frames: number;
  readonly bytes: number;
  readonly account: AccountSeconds | null;
  /** The one asked for comes first. */
  readonly incidents: Page<IncidentRow>;
  readonly applications: Page<Delays>;
  /** Only an incident has them. */
  readonly dependencies: Page<DependencyRow> | null;
  readonly transactions: Page<TransactionRow>;
  readonly timeline: Timeline;
}

export interface Overview {
  readonly version: string;
  readonly redacted: boolean;
  readonly sources: readonly SourceOverview[];
  readonly alarms: Page<AlarmRow>;
  readonly events: Page<EventRow>;
}

/** What opens under an application, or under one of its servers. */
export interface DrillDown {
  readonly servers: Page<ServerRow>;
  readonly pairs: Page<PairRow>;
  /** What the server calls. */
  readonly calls?: Page<DependencyRow>;
}

/** What an HTML report holds in place of the API. */
export interface Report {
  readonly overview: Overview;
  readonly applications: readonly ReportedApplication[];
  readonly calls: readonly ReportedCalls[];
  readonly incidents: readonly ReportedIncident[];
}

export interface ReportedApplication extends DrillDown {
  readonly source: string;
  readonly application: string;
  readonly pairs_by_server: Readonly<Record<string, Page<PairRow>>>;
}

export interface ReportedCalls {
  readonly source: string;
  readonly server: string;
  readonly calls: Page<DependencyRow>;
}

export interface ReportedIncident {
  readonly source: string;
  readonly incident: number;
  readonly history: History;
}
