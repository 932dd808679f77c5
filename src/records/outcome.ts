export const enum Outcome {
  Running,
  Success,
  /** The protocol's own server error. */
  ServerError,
  /** No response within the timeout. */
  Timeout,
  /** The connection was reset or closed before the response ended. */
  Aborted,
  /** The connection was refused, or a datagram was rejected by ICMP. */
  Refused,
  /** The SYN was not answered. There was no request. */
  Unanswered,
  /** The response was sent again and again, and never acknowledged. */
  Undelivered,
  /** Neither good nor bad: bytes were lost to the probe, the flow was forgotten, or no answer was due. */
  Abandoned,
  /** Still running when the capture ended. */
  Unfinished,
}

/** By Outcome. */
export const OUTCOME_NAMES: readonly string[] = [
  'running',
  'success',
  'server_error',
  'timeout',
  'aborted',
  'refused',
  'unanswered',
  'undelivered',
  'abandoned',
  'unfinished',
];
