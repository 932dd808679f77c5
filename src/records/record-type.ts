/** The first byte of each record. */
export const enum RecordType {
  /** Engine time has reached this. */
  Time,
  /** The calendar time of the present moment, when a file begins or its timestamps jump. */
  Calendar,
  /** Everything that was counted up to now has been sent. */
  Flush,
  LinkCounts,
  FlowDelta,
  Responded,
  Retried,
  /** A request has outwaited the timeout of an ART row. */
  Overdue,
  /** Without a diagnosis, and with one. */
  Ended,
  Diagnosed,
  /** One of the transactions that are running at the next Flush. */
  Running,
  Connected,
  TcpEvent,
  Handshake,
  Media,
  MachineNamed,
  NameResolved,
  /** A whole frame, while a channel wants them. */
  Frame,
  Status,
}
