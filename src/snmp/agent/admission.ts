import { timingSafeEqual } from 'node:crypto';
import type { AgentCounters, Rejection } from '../../mib/agent-facts';
import { WireType } from '../../mib/model/value';
import { rejectionCounter } from '../../mib/modules/system-agent';
import { NO_BYTES } from '../../util/no-bytes';
import type { Credentials } from '../credentials';
import type { LocalEngine } from '../usm/local-engine';
import type { User } from '../usm/user';
import { Malformed } from '../wire/ber';
import {
  type CommunityMessage,
  encodeCommunityMessage,
  encodeScopedPdu,
  encodeUsmMessage,
  Flag,
  readScopedPdu,
  type ScopedPdu,
  type UsmHeader,
  type UsmMessage,
  Version,
} from '../wire/message';
import { encodePdu, encodeVarbind, type Pdu, PduType } from '../wire/pdu';

const TIME_WINDOW_SECONDS = 150;
const MAX_REMEMBERED_SETS = 16_384;

export interface Policy {
  readonly credentials: Credentials;
  readonly engine: LocalEngine;
  readonly maxSize: number;
}

/** A request whose sender is known. */
export interface Admitted {
  readonly pdu: Pdu;
  readonly version: Version;
  readonly access: 'none' | 'read' | 'write';
  readonly maxSize: number;
  /** Makes the datagram for a response PDU. */
  wrap(pdu: Buffer): Buffer;
}

/** Decides who is asking. A refusal is counted, and gives nothing or, in v3, a report to send back. */
export class Admission {
  /** The digests of recent v3 sets, since the time window alone lets a set be replayed for 150 seconds. */
  private readonly recentSets = new Set<string>();

  constructor(private readonly counters: AgentCounters) {}

  admit(message: CommunityMessage | UsmMessage, policy: Policy): Admitted | Buffer | undefined {
    return message.version === Version.V3
      ? this.admitUser(message, policy)
      : this.admitCommunity(message, policy);
  }

  private admitCommunity(
    { version, community, pdu }: CommunityMessage,
    { credentials, maxSize }: Policy,
  ): Admitted | undefined {
    const grants = credentials.communities.filter(
      ({ identity }) => identity.length === community.length && timingSafeEqual(identity, community),
    );
    if (grants.length === 0) return void this.counters.reject('bad_community');
    const access = grants.some(({ mayWrite }) => mayWrite) ? 'write' : 'read';
    return {
      pdu,
      version,
      access,
      maxSize,
      wrap: (response) => encodeCommunityMessage(version, community, response),
    };
  }

  /** The steps of RFC 3414 section 3.2, in their order. */
  private admitUser(message: UsmMessage, policy: Policy): Admitted | Buffer | undefined {
    const { engine } = policy;
    const level = message.flags & Flag.Level;
    if (!message.engine.id.equals(engine.id)) return this.report('unknown_engine', message, policy);
    const grant = policy.credentials.users.find(({ identity }) => identity.name.equals(message.userName));
    if (!grant) return this.report('unknown_user', message, policy);
    const user = grant.identity;
    if (level > user.level) return this.report('security_level', message, policy);
    if (level & Flag.Auth) {
      if (!user.hasSigned(message)) return this.report('wrong_digest', message, policy);
      const isTimely =
        message.engine.boots === engine.boots &&
        message.engine.time >= engine.firstTime &&
        Math.abs(message.engine.time - engine.time) <= TIME_WINDOW_SECONDS;
      if (!isTimely) return this.report('time_window', message, policy, user);
    }
    let scoped: ScopedPdu;
    try {
      scoped = user.open(message);
    } catch (error) {
      if (error instanceof Malformed && level & Flag.Privacy)
        return this.report('decryption', message, policy);
      throw error;
    }
    const { pdu, contextEngineId, contextName } = scoped;
    if (contextName.length > 0 || (contextEngineId.length > 0 && !contextEngineId.equals(engine.id))) {
      return this.report('unknown_context', message, policy, level ? user : undefined, pdu.id);
    }
    const access = level < user.level ? 'none' : grant.mayWrite ? 'write' : 'read';
    if (pdu.type === PduType.Set && access === 'write' && this.isReplay(message))
      return void this.counters.reject('replay');
    return {
      pdu,
      version: Version.V3,
      access,
      maxSize: Math.min(policy.maxSize, message.maxSize),
      wrap: (response) =>
        user.seal(replyHeader(message, policy, level), encodeScopedPdu(engine.id, response)),
    };
  }

  private isReplay({ digest }: UsmMessage): boolean {
    const { recentSets } = this;
    const id = digest.toString('latin1');
    if (recentSets.has(id)) return true;
    recentSets.add(id);
    if (recentSets.size > MAX_REMEMBERED_SETS) recentSets.delete(recentSets.values().next().value!);
    return false;
  }

  private report(
    reason: Rejection,
    message: UsmMessage,
    policy: Policy,
    signer?: User,
    requestId = requestIdOf(message),
  ): Buffer | undefined {
    const value = this.counters.reject(reason) >>> 0;
    if (!(message.flags & Flag.Reportable)) return undefined;
    const counter = encodeVarbind({ oid: rejectionCounter(reason), type: WireType.Counter32, value });
    const scoped = encodeScopedPdu(policy.engine.id, encodePdu(PduType.Report, requestId, [counter]));
    return signer
      ? signer.seal(replyHeader(message, policy, Flag.Auth), scoped)
      : encodeUsmMessage(replyHeader(message, policy, 0), 0, NO_BYTES, scoped)[0];
  }
}

function replyHeader({ id, userName }: UsmMessage, { engine, maxSize }: Policy, flags: number): UsmHeader {
  // The time is read once, because it goes into both the header and the cipher's IV.
  return { id, userName, flags, maxSize, engine: { id: engine.id, boots: engine.boots, time: engine.time } };
}

function requestIdOf({ flags, payload }: UsmMessage): number {
  return flags & Flag.Privacy ? 0 : readScopedPdu(payload).pdu.id;
}
