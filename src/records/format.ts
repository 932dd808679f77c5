// The records that cross from a meter to the tables: a byte for the type, and then what these codecs write.
import { Direction } from '../capture/frame';
import { codecOf } from './codec';
import { EVENT_NAMES, EVENTS } from './events';
import * as type from './field-types';
import { FLOW_DELTA_FIELDS } from './flow-delta';
import { LOCATOR_FIELDS } from './packet-locator';
import { type PARSED_FIELDS, parsedFields } from './parsed-fields';
import { TIMING_FIELDS } from './timing';
import { MEASURED_FIELDS, RESPONSE_FIELDS } from './transaction';

export const enum RecordType {
  /** Engine time has reached this. */
  Time,
  /** The calendar time of the present moment, when a file begins or its timestamps jump. */
  Calendar,
  /** Everything that was counted up to now has been sent. */
  Flush,
  LinkCounts,
  FlowDelta,
  /** The session whose first request has begun. */
  FirstRequest,
  Responded,
  /** These three have a transaction's facts, and then its details. */
  Retried,
  /** A request has outwaited the timeout of an ART row. */
  Overdue,
  /** One of the transactions that are running at the next Flush. */
  Running,
  /** The facts, then the length of what may be passed over: the details and the packet locator. */
  Ended,
  /** The same, with the timing after the facts. */
  Completed,
  /** A whole frame, while a channel wants them: its header, its time and its bytes. */
  Frame,
  Status,
  /** Plus a position in EVENT_NAMES. */
  FirstEvent,
}

type Parsed = typeof PARSED_FIELDS;

export const CODECS = {
  flowDelta: codecOf(FLOW_DELTA_FIELDS),
  response: codecOf(RESPONSE_FIELDS),
  facts: codecOf({ ...MEASURED_FIELDS, ...(parsedFields(false) as Parsed) }),
  details: codecOf(parsedFields(true) as Parsed),
  timing: codecOf(TIMING_FIELDS),
  locator: codecOf(LOCATOR_FIELDS),
  frame: codecOf({
    wireLength: type.int32,
    capturedLength: type.int32,
    seconds: type.double,
    nanoseconds: type.double,
    linkType: type.int32,
    direction: type.oneOf<Direction>(Direction.In),
    fcsLength: type.uint8,
  }),
  /** In the order of EVENT_NAMES. */
  events: EVENT_NAMES.map((name) => codecOf<Record<never, never>>(EVENTS[name])),
};
