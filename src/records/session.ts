import type { Micros } from '../util/time';
import { NEW_ENTRY } from './bytes';
import { classOf, codecOf, type ValuesOf, type VariableField } from './codec';
import * as type from './field-types';

export const NO_ROUND_TRIP: Micros = -1;
export const NOT_DESCRIBED = -1;

/** The reader keeps so many descriptions. A session that outlasts its own is described again. */
const KEPT_DESCRIPTIONS = 16_384;

export const SESSION_FIELDS = {
  /** Tells apart the sessions that one meter has had between the same ports. It wraps. */
  serial: type.int32,
  client: type.address,
  server: type.address,
  /** Whom a load balancer's PROXY header says that it connects for. */
  proxiedClient: type.optional(type.address),
  clientPort: type.uint16,
  serverPort: type.uint16,
  ipProtocol: type.uint8,
  vlan: type.int32,
  dscp: type.uint8,
  /** The `application` label: a configured name, or else the same as `protocol`. */
  application: type.application,
  /** What the content, or failing that the port, says is spoken. */
  protocol: type.application,
  /** It has been read inside TLS, so no text from its messages may be shown. */
  isDecrypted: type.flag,
};

/** Who talks to whom, and in what. One that has crossed to the tables never changes, so it may be kept. */
export type SessionFacts = Readonly<ValuesOf<typeof SESSION_FIELDS>>;

/** A session on a meter. */
export interface SessionToSend extends SessionFacts {
  /** How many descriptions had been sent before its own. Set it to NOT_DESCRIBED when a fact changes. */
  describedAs: number;
  /** It is NOT_DESCRIBED until the first description gives it. */
  serial: number;
}

const Description = classOf(SESSION_FIELDS);
const codec = codecOf(SESSION_FIELDS);

/** A session is described in the first record that has it, and named by a number in the later ones. */
export const sessionField: VariableField<SessionFacts, SessionToSend> = {
  write(out, session) {
    const { describedAs } = session;
    if (describedAs !== NOT_DESCRIBED && out.sessionsDescribed - describedAs <= KEPT_DESCRIPTIONS)
      return out.uint16(describedAs % KEPT_DESCRIPTIONS);
    session.describedAs = out.sessionsDescribed++;
    if (session.serial === NOT_DESCRIBED) session.serial = session.describedAs & 0x3fff_ffff;
    out.uint16(NEW_ENTRY | (session.describedAs % KEPT_DESCRIPTIONS));
    codec.write(out, session);
  },
  read(input) {
    const entry = input.uint16();
    if (entry & NEW_ENTRY) input.sessions[entry & ~NEW_ENTRY] = codec.read(input, new Description());
    return input.sessions[entry & ~NEW_ENTRY] as SessionFacts;
  },
};

export function isPing({ session }: { readonly session: SessionFacts }): boolean {
  return session.protocol.name === 'icmp';
}
