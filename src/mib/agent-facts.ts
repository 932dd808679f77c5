import { randomInt } from 'node:crypto';
import { hostname } from 'node:os';

const REJECTIONS = [
  'not_allowed',
  'overload',
  'malformed',
  'bad_version',
  'not_a_request',
  'too_big',
  'bad_community',
  'community_access',
  'unknown_engine',
  'unknown_user',
  'security_level',
  'wrong_digest',
  'time_window',
  'decryption',
  'unknown_context',
  'user_access',
  'replay',
] as const;

export type Rejection = (typeof REJECTIONS)[number];

export class AgentCounters {
  received = 0;
  sent = 0;
  readonly rejected = Object.fromEntries(REJECTIONS.map((reason) => [reason, 0])) as Record<
    Rejection,
    number
  >;
  /** By operation and error status, with a space between. */
  readonly answered = new Map<string, number>();

  reject(reason: Rejection): number {
    return ++this.rejected[reason];
  }

  answer(operation: string, status: string): void {
    const labels = `${operation} ${status}`;
    this.answered.set(labels, (this.answered.get(labels) ?? 0) + 1);
  }
}

export type SystemTexts = Partial<Record<'name' | 'contact' | 'location', string>>;

/** What the agent says about itself. */
export class AgentFacts {
  readonly counters = new AgentCounters();
  readonly written: SystemTexts = { name: hostname(), contact: '', location: '' };
  configured: SystemTexts = {};
  setSerialNumber = randomInt(2 ** 31);
  maxMessageSize?: number;
  engine?: { readonly id: Buffer; readonly boots: number; readonly time: number };
}
