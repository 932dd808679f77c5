import type { AgentCounters } from '../../mib/agent-facts';
import type { Mib } from '../../mib/mib';
import { messageOf } from '../../util/errors';
import type { Logger } from '../../util/logger';
import { printable } from '../../util/text';
import { TokenBucket } from '../../util/token-bucket';
import { Malformed } from '../wire/ber';
import { readMessage, UnknownVersion, Version } from '../wire/message';
import { encodePdu, PduType } from '../wire/pdu';
import { Admission, type Admitted, type Policy } from './admission';
import { type Answer, ERROR_CODES, type Operation, read, readBulk, write } from './operations';

const OPERATIONS = new Map<number, { name: string; run: (operation: Operation) => Answer | Promise<Answer> }>(
  [
    [PduType.Get, { name: 'get', run: read }],
    [PduType.GetNext, { name: 'get_next', run: read }],
    [PduType.GetBulk, { name: 'get_bulk', run: readBulk }],
    [PduType.Set, { name: 'set', run: write }],
  ],
);

/** Up to five nested lengths grow by two bytes each as a response fills, and the error index by two. */
const LENGTH_GROWTH = 12;
const LOG_INTERVAL_MS = 1_000;
/** Enough for each refusal of a manager's script to be explained. */
const LOG_BURST = 20;

function encodeAnswer(request: Admitted, { status, position = -1, varbinds }: Answer): Buffer {
  const { pdu } = request;
  const isV1 = request.version === Version.V1;
  const echo = status === 'tooBig' && !isV1 ? [] : [pdu.encodedVarbinds];
  const errorIndex = Math.min(position + 1, pdu.varbinds.length);
  return request.wrap(
    encodePdu(PduType.Response, pdu.id, varbinds ?? echo, ERROR_CODES[status][Number(isV1)], errorIndex),
  );
}

/** Turns a datagram into the one to send back, if any. */
export class Responder {
  private readonly admission: Admission;
  private readonly logLines = new TokenBucket();

  constructor(
    private readonly mib: Mib,
    private readonly counters: AgentCounters,
    private readonly logger: Logger,
  ) {
    this.admission = new Admission(counters);
  }

  async respond(datagram: Buffer, policy: Policy): Promise<Buffer | undefined> {
    try {
      const request = this.admission.admit(readMessage(datagram), policy);
      return request === undefined || Buffer.isBuffer(request) ? request : await this.serve(request);
    } catch (error) {
      if (error instanceof Malformed) this.counters.reject('malformed');
      else if (error instanceof UnknownVersion) this.counters.reject('bad_version');
      else this.log(`an SNMP request failed: ${messageOf(error)}`);
      return undefined;
    }
  }

  private async serve(request: Admitted): Promise<Buffer | undefined> {
    const { pdu, access, maxSize } = request;
    const isV1 = request.version === Version.V1;
    const operation = OPERATIONS.get(pdu.type);
    if (!operation || (isV1 && pdu.type === PduType.GetBulk))
      return void this.counters.reject('not_a_request');
    let answer: Answer;
    if (access === 'none' || (pdu.type === PduType.Set && access === 'read')) {
      this.counters.reject(request.version === Version.V3 ? 'user_access' : 'community_access');
      answer = access === 'none' ? { status: 'authorizationError' } : { status: 'noAccess', position: 0 };
    } else {
      const room =
        maxSize - encodeAnswer(request, { status: 'noError', varbinds: [] }).length - LENGTH_GROWTH;
      answer = await operation.run({ mib: this.mib, pdu, isV1, room });
    }
    if (answer.cause !== undefined) {
      const name = this.mib.nameOf(pdu.varbinds[answer.position ?? 0]?.oid ?? []);
      this.log(`SNMP ${operation.name} of ${name} ended in ${answer.status}: ${messageOf(answer.cause)}`);
    }
    let response = encodeAnswer(request, answer);
    if (response.length > maxSize) response = encodeAnswer(request, (answer = { status: 'tooBig' }));
    if (response.length > maxSize) return void this.counters.reject('too_big');
    this.counters.answer(operation.name, answer.status);
    return response;
  }

  /** An error status cannot say why, so the log does, at a rate that a flood cannot raise. */
  private log(message: string): void {
    if (this.logLines.take(LOG_BURST, LOG_INTERVAL_MS)) this.logger.warn(printable(message));
  }
}
