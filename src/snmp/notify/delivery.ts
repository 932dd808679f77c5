import { randomInt } from 'node:crypto';
import type { Socket } from 'node:dgram';
import { on } from 'node:events';
import { promisify } from 'node:util';
import { type Oid, oid, startsWith } from '../../mib/model/oid';
import { type Varbind, WireType } from '../../mib/model/value';
import { Address } from '../../util/address';
import { NO_BYTES } from '../../util/no-bytes';
import { toMilliseconds } from '../../util/time';
import type { Destination } from '../credentials';
import { connectSocket } from '../udp';
import type { User } from '../usm/user';
import { element, integer, objectIdentifier, SEQUENCE } from '../wire/ber';
import {
  encodeCommunityMessage,
  encodeScopedPdu,
  encodeUsmMessage,
  type EngineState,
  Flag,
  readMessage,
  type UsmHeader,
  Version,
} from '../wire/message';
import { encodePdu, encodeVarbind, type Pdu, PduType } from '../wire/pdu';

const SYS_UP_TIME = oid('1.3.6.1.2.1.1.3.0');
const SNMP_TRAP_OID = oid('1.3.6.1.6.3.1.1.4.1.0');
/** coldStart and its like, which v1 numbers from 0 as generic traps. */
const SNMP_TRAPS = oid('1.3.6.1.6.3.1.1.5');
const ENTERPRISE_SPECIFIC = 6;
const MAX_DATAGRAM = 65_507;

export interface Notice {
  readonly oid: Oid;
  readonly upTimeTicks: number;
  readonly varbinds: readonly Varbind[];
  /** Replaces the receiver's own in v1 and v2c. */
  readonly community?: Buffer;
  /** The same in each try, so that a receiver can tell a repeat. */
  readonly requestId: number;
}

export function randomId(): number {
  return randomInt(2 ** 31);
}

/** RFC 3584 section 3.2, but a Counter64 is left out instead of costing the whole trap. */
function v1Trap({ oid: name, upTimeTicks, varbinds }: Notice, localAddress: string): Buffer {
  const address = Address.parse(localAddress);
  const [generic, specific] = startsWith(name, SNMP_TRAPS)
    ? [name.at(-1)! - 1, 0]
    : [ENTERPRISE_SPECIFIC, name.at(-1)!];
  return element(PduType.TrapV1, [
    objectIdentifier(name.slice(0, name.at(-2) === 0 ? -2 : -1)),
    element(WireType.IpAddress, [address?.isV4 ? address.toBytes() : Buffer.alloc(4)]),
    integer(generic),
    integer(specific),
    integer(upTimeTicks, WireType.TimeTicks),
    element(SEQUENCE, varbinds.filter(({ type }) => type !== WireType.Counter64).map(encodeVarbind)),
  ]);
}

function v2Pdu(type: PduType, notice: Notice): Buffer {
  const leading = [
    { oid: SYS_UP_TIME, type: WireType.TimeTicks, value: notice.upTimeTicks },
    { oid: SNMP_TRAP_OID, type: WireType.Oid, value: notice.oid },
  ];
  return encodePdu(type, notice.requestId, [...leading, ...notice.varbinds].map(encodeVarbind));
}

function header(engine: EngineState, flags: number, userName: Buffer): UsmHeader {
  const { id, boots, time } = engine;
  return { id: randomId(), maxSize: MAX_DATAGRAM, flags, userName, engine: { id, boots, time } };
}

/** One try at getting a notice to a receiver. It rejects when the try fails, or `stop` is signalled. */
export async function deliver(
  notice: Notice,
  destination: Destination,
  engine: EngineState,
  stop: AbortSignal,
): Promise<void> {
  const { config, user } = destination;
  const socket = await connectSocket(config.address);
  const send = promisify<Buffer>(socket.send.bind(socket));
  const isInform = config.type === 'inform';
  const pdu =
    config.version === 'v1'
      ? v1Trap(notice, socket.address().address)
      : v2Pdu(isInform ? PduType.Inform : PduType.Trap, notice);
  const wrap = (): Buffer =>
    user
      ? user.seal(header(engine, user.level, user.name), encodeScopedPdu(engine.id, pdu))
      : encodeCommunityMessage(
          config.version === 'v1' ? Version.V1 : Version.V2c,
          notice.community ?? destination.community!,
          pdu,
        );
  const ask: Ask = (datagram, interpret) =>
    exchange(socket, datagram, interpret, toMilliseconds(config.timeout), stop);
  try {
    if (!isInform) return await send(wrap());
    const response = user
      ? await informUser(ask, user, encodeScopedPdu(engine.id, pdu))
      : await ask(wrap(), (message) =>
          message.version !== Version.V3 && message.pdu.id === notice.requestId ? message.pdu : undefined,
        );
    if (response.type !== PduType.Response || response.errorStatus !== 0)
      throw new Error('the receiver refused it');
  } finally {
    socket.close();
  }
}

type Interpret<T> = (message: ReturnType<typeof readMessage>) => T | undefined;
type Ask = <T>(datagram: Buffer, interpret: Interpret<T>) => Promise<T>;

async function exchange<T>(
  socket: Socket,
  datagram: Buffer,
  interpret: Interpret<T>,
  timeoutMs: number,
  stop: AbortSignal,
): Promise<T> {
  const timer = setTimeout(() => socket.emit('error', new Error('no acknowledgement')), timeoutMs);
  try {
    const replies = on(socket, 'message', { signal: stop });
    socket.send(datagram, (error) => error && socket.emit('error', error));
    for await (const [reply] of replies) {
      try {
        const result = interpret(readMessage(reply as Buffer));
        if (result !== undefined) return result;
      } catch {
        // Not the answer; that may still come.
      }
    }
    throw new Error('the socket closed');
  } finally {
    clearTimeout(timer);
  }
}

/** The receiver of an inform is the authoritative engine, so its ID and time are asked for first (RFC 3414 section 4). */
async function informUser(ask: Ask, user: User, scopedPdu: Buffer): Promise<Pdu> {
  const probe = header({ id: NO_BYTES, boots: 0, time: 0 }, Flag.Reportable, NO_BYTES);
  const [discovery] = encodeUsmMessage(
    probe,
    0,
    NO_BYTES,
    encodeScopedPdu(NO_BYTES, encodePdu(PduType.Get, randomId(), [])),
  );
  const found = await ask(discovery, (reply) =>
    reply.version === Version.V3 && reply.id === probe.id ? reply.engine : undefined,
  );
  const inform = (engine: EngineState): Promise<{ pdu: Pdu; engine: EngineState }> => {
    const sent = header(engine, user.level | Flag.Reportable, user.name);
    return ask(user.seal(sent, scopedPdu), (reply) => {
      const isOurs = reply.version === Version.V3 && reply.id === sent.id && reply.engine.id.equals(found.id);
      return isOurs && user.hasSigned(reply)
        ? { pdu: user.open(reply).pdu, engine: reply.engine }
        : undefined;
    });
  };
  const first = await inform(found);
  // Some engines tell their time only in a signed report.
  return first.pdu.type === PduType.Report ? (await inform(first.engine)).pdu : first.pdu;
}
