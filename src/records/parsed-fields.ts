// What a parser can say of a transaction. The records, the API, the CSV and redaction all follow this list.
import type { FixedField, ValuesOf, VariableField } from './codec';
import * as type from './field-types';
import { maskTarget } from '../util/url-path';

/** A longer HTTP target is cut to this many octets, and shown with at most so many characters. */
export const MAX_TARGET_LENGTH = 256;
export const LONGEST_SHOWN_TARGET = 200;

export interface Shown {
  /** Its field in the API's transactions, and its CSV column. */
  readonly name: string;
  /** Whether it may tell who did what. If so, redaction drops it, and so does having been read inside TLS. */
  readonly isSensitive: boolean;
  /** Where it is not shown as it is. */
  readonly format?: (value: string, transaction: { readonly statusCode: number }) => string;
}

interface Use {
  /** Only a slow or failed transaction needs it, so it is decoded for others only if a table asks. */
  readonly isDetail?: true;
  readonly shown?: Shown;
}

type ParsedField = Use &
  (VariableField<string> | ((FixedField<number> | FixedField<boolean>) & { readonly shown?: never }));

export function statusText(status: string, { statusCode }: { readonly statusCode: number }): string {
  return /^\dxx$/.test(status) ? String(statusCode) : status;
}

export const PARSED_FIELDS = {
  /** A label from the protocol's closed set, such as GET. */
  operation: { ...type.recurringText, shown: { name: 'operation', isSensitive: false } },
  /** The HTTP request target or the DNS name. It is text from a packet, and never a label. */
  target: {
    ...type.text,
    isDetail: true,
    shown: {
      name: 'target',
      isSensitive: true,
      format: (target) => maskTarget(target).slice(0, LONGEST_SHOWN_TARGET),
    },
  },
  /** A label from the protocol's closed set, such as 2xx. */
  status: { ...type.recurringText, shown: { name: 'status', isSensitive: false, format: statusText } },
  /** The protocol's own status number. */
  statusCode: type.int32,
  /** What the protocol's manual calls the error, such as an SQLSTATE. It is never a label. */
  errorCode: { ...type.text, isDetail: true, shown: { name: 'error_code', isSensitive: false } },
  /** The TLS server name or the HTTP Host, in lower case and without a port. It starts as that of the session. */
  hostName: type.recurringText,
  /** The request asks a forward proxy for another host, so `hostName` is not the server's. */
  isToProxy: type.flag,
  /** These three are from the request's traceparent header. */
  traceId: type.text,
  parentSpanId: { ...type.text, isDetail: true },
  isSampled: { ...type.flag, isDetail: true },
} as const satisfies Record<string, ParsedField>;

export type ParsedValues = ValuesOf<typeof PARSED_FIELDS>;

type ShownField = Extract<(typeof PARSED_FIELDS)[keyof ParsedValues], { shown: Shown }>;
export type ShownName = ShownField['shown']['name'];
/** The fields that hold text. */
type TextField = {
  [Name in keyof ParsedValues]: ParsedValues[Name] extends string ? Name : never;
}[keyof ParsedValues];

const entries = Object.entries<ParsedField>(PARSED_FIELDS);

export const SHOWN_FIELDS = entries.flatMap(([field, { shown }]) =>
  shown ? { ...shown, name: shown.name as ShownName, field: field as TextField } : [],
);

/** Those that are details, or the others. */
export function parsedFields(areDetails: boolean): Partial<typeof PARSED_FIELDS> {
  return Object.fromEntries(entries.filter(([, { isDetail = false }]) => isDetail === areDetails));
}
