// Kafka's requests, and where their responses keep an error code.

export const enum ApiKey {
  Produce = 0,
  Fetch = 1,
  JoinGroup = 11,
  SyncGroup = 14,
  ApiVersions = 18,
  ShareFetch = 78,
  /** With room for those to come. */
  Highest = 127,
}

export interface Api {
  readonly operation: string;
  /** Its own error code comes first, or else that of its first partition is read. */
  readonly error?: 'first' | 'partition';
  // The versions that brought in compact lengths and tagged fields, a leading throttle time, and ids for topics.
  readonly flexible?: number;
  readonly throttled?: number;
  readonly topicIds?: number;
  /** Responses of later versions may be laid out otherwise, and count as successes. */
  readonly latest?: number;
}

export const APIS: ReadonlyMap<number, Api> = new Map<number, Api>([
  [ApiKey.Produce, { operation: 'Produce', error: 'partition', flexible: 9, topicIds: 13, latest: 13 }],
  [
    ApiKey.Fetch,
    { operation: 'Fetch', error: 'partition', flexible: 12, throttled: 1, topicIds: 13, latest: 18 },
  ],
  [2, { operation: 'ListOffsets', error: 'partition', flexible: 6, throttled: 2, latest: 10 }],
  [3, { operation: 'Metadata' }],
  [8, { operation: 'OffsetCommit', error: 'partition', flexible: 8, throttled: 3, latest: 9 }],
  [9, { operation: 'OffsetFetch' }],
  [10, { operation: 'FindCoordinator', error: 'first', flexible: 3, throttled: 1, latest: 3 }],
  [ApiKey.JoinGroup, { operation: 'JoinGroup', error: 'first', flexible: 6, throttled: 2, latest: 9 }],
  [12, { operation: 'Heartbeat', error: 'first', flexible: 4, throttled: 1, latest: 4 }],
  [ApiKey.SyncGroup, { operation: 'SyncGroup', error: 'first', flexible: 4, throttled: 1, latest: 5 }],
  [17, { operation: 'login', error: 'first', latest: 1 }], // SaslHandshake
  [ApiKey.ApiVersions, { operation: 'ApiVersions' }],
  [26, { operation: 'EndTxn', error: 'first', flexible: 3, throttled: 0, latest: 5 }],
  [36, { operation: 'login', error: 'first', flexible: 2, latest: 2 }], // SaslAuthenticate
  [68, { operation: 'Heartbeat', error: 'first', flexible: 0, throttled: 0, latest: 1 }], // ConsumerGroupHeartbeat
  [ApiKey.ShareFetch, { operation: 'Fetch' }],
]);

/** Errors with which a healthy cluster sends a client elsewhere, or has it ask again. */
export const ROUTINE_ERRORS: ReadonlySet<number> = new Set([
  1, // OFFSET_OUT_OF_RANGE
  6, // NOT_LEADER_OR_FOLLOWER
  14, // COORDINATOR_LOAD_IN_PROGRESS
  15, // COORDINATOR_NOT_AVAILABLE
  16, // NOT_COORDINATOR
  22, // ILLEGAL_GENERATION
  25, // UNKNOWN_MEMBER_ID
  27, // REBALANCE_IN_PROGRESS
  51, // CONCURRENT_TRANSACTIONS
  70, // FETCH_SESSION_ID_NOT_FOUND
  71, // INVALID_FETCH_SESSION_EPOCH
  74, // FENCED_LEADER_EPOCH
  75, // UNKNOWN_LEADER_EPOCH
  79, // MEMBER_ID_REQUIRED
  110, // FENCED_MEMBER_EPOCH
  113, // STALE_MEMBER_EPOCH
]);
