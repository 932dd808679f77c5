// The SIP message format (RFC 3261 §7).
import type { Chunk } from '../../flows/listener';
import { Match, matchPrefix, startsWithAnyCase } from '../framework/ascii';
import { Classification } from '../framework/protocol';
import { verdictOf, Words } from '../parsing/words';

const VERSION = 'SIP/2.0 ';
const METHODS = new Words(
  'INVITE ACK BYE CANCEL REGISTER OPTIONS PRACK SUBSCRIBE NOTIFY PUBLISH INFO REFER MESSAGE UPDATE',
);
const LONGEST_KEY_PART = 128;

const header = (names: string, value: string): RegExp =>
  new RegExp(`^(?:${names})[ \\t]*:[ \\t]*${value}`, 'im');
const CALL_ID = header('call-id|i', `(\\S{1,${LONGEST_KEY_PART}})`);
const SEQUENCE = header('cseq', '(\\d{1,10})[ \\t]+([A-Z]{1,16})');
const VIA = header('via|v', '(.*)');
const BRANCH = new RegExp(`;branch=([^;,\\s]{1,${LONGEST_KEY_PART}})`, 'i');
const CONTENT_LENGTH = header('content-length|l', '(\\d{1,10})');

/** FromClient for a request, and FromServer for a response. */
export function recogniseMessage({ bytes, start, end }: Chunk): Classification {
  const response = matchPrefix(bytes, start, end, VERSION);
  if (response === Match.Yes) return Classification.FromServer;
  const method = METHODS.match(bytes, start, end);
  if (method !== Match.Yes)
    return verdictOf(response === Match.Partial ? response : method, Classification.No);
  const uri = start + METHODS.found.length + 1;
  if (end - uri < 'sip:'.length) return Classification.Undecided;
  const isSip = ['sip:', 'sips', 'tel:', 'urn:'].some((scheme) => startsWithAnyCase(bytes, uri, end, scheme));
  return isSip ? Classification.FromClient : Classification.No;
}

export interface SipHead {
  /** 0 for a request. */
  readonly code: number;
  /** From a closed set. A response has that of its request. */
  readonly method: string;
  /** The same for a request, its repeats and its responses, and different on each hop. */
  readonly key: string;
  readonly bodyLength: number;
}

/** Reads a start line and headers. Undefined if they lack what every message has. */
export function parseHead(head: string): SipHead | undefined {
  const callId = CALL_ID.exec(head)?.[1];
  const [, sequence, method] = SEQUENCE.exec(head) ?? [];
  const code = head.startsWith(VERSION) ? Number(/^[1-6]\d\d/.exec(head.slice(VERSION.length))?.[0]) : 0;
  if (!callId || !method || Number.isNaN(code)) return undefined;
  const branch = BRANCH.exec(VIA.exec(head)?.[1] ?? '')?.[1];
  return {
    code,
    method: METHODS.first(Buffer.from(method), 0, method.length),
    // Joining copies the parts, which would otherwise keep the whole message alive.
    key: [callId, sequence, method, branch].join(' '),
    bodyLength: Number(CONTENT_LENGTH.exec(head)?.[1] ?? 0),
  };
}
