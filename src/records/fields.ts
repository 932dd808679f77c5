// The fields of each record, in the order of its bytes. Each writing function stands beside the one that reads it.
import type { Frame } from '../capture/frame';
import { noAccount, Part } from './account';
import type { Application } from './applications';
import type { ByteReader, ByteWriter } from './bytes';
import { NO_EVIDENCE } from './evidence';
import type { FlowDelta, SenderDelta } from './flow-delta';
import type { SessionFacts } from './session';
import {
  type Diagnosis,
  type ResponseFacts,
  Result,
  type Slowness,
  type TransactionFacts,
  type TransactionRecord,
} from './transaction';

/** A record whose `result` and `endedAt` are still to be set. */
export type DecodedTransaction = { -readonly [Field in keyof TransactionRecord]: TransactionRecord[Field] };

/** By id. */
type Applications = readonly Application[];

export function writeSession(out: ByteWriter, session: SessionFacts): void {
  out.address(session.client);
  out.address(session.server);
  out.byte(session.proxiedClient ? 1 : 0);
  if (session.proxiedClient) out.address(session.proxiedClient);
  out.short(session.clientPort);
  out.short(session.serverPort);
  out.byte(session.ipProtocol);
  out.int(session.vlan);
  out.byte(session.dscp);
  out.short(session.application.id);
  out.short(session.protocol.id);
  out.recurringText(session.hostName);
  out.byte(Number(session.isDecrypted));
  out.float(session.clientRoundTrip);
  out.float(session.serverRoundTrip);
}

export function readSession(input: ByteReader, applications: Applications): SessionFacts {
  return {
    client: input.address(),
    server: input.address(),
    proxiedClient: input.byte() ? input.address() : undefined,
    clientPort: input.short(),
    serverPort: input.short(),
    ipProtocol: input.byte(),
    vlan: input.int(),
    dscp: input.byte(),
    application: applications[input.short()],
    protocol: applications[input.short()],
    hostName: input.recurringText(),
    isDecrypted: input.byte() === 1,
    clientRoundTrip: input.float(),
    serverRoundTrip: input.float(),
  };
}

export function writeResponse(out: ByteWriter, transaction: ResponseFacts): void {
  out.short(transaction.application.id);
  writeSession(out, transaction.session);
  out.float(transaction.responseTime);
  out.float(transaction.missedTimeout);
  out.text(transaction.traceId);
}

export function readResponse(input: ByteReader, applications: Applications): ResponseFacts {
  return {
    application: applications[input.short()],
    session: readSession(input, applications),
    responseTime: input.float(),
    missedTimeout: input.float(),
    traceId: input.text(),
  };
}

export function writeTransaction(out: ByteWriter, transaction: TransactionFacts): void {
  out.float(transaction.serial);
  out.short(transaction.application.id);
  writeSession(out, transaction.session);
  out.byte(transaction.outcome);
  out.float(transaction.requestStart);
  out.float(transaction.requestEnd);
  out.byte(Number(transaction.responded));
  out.float(transaction.responseTime);
  out.float(transaction.span);
  out.float(transaction.requestOctets);
  out.float(transaction.responseOctets);
  out.int(transaction.retryOctets);
  out.float(transaction.missedTimeout);
  out.recurringText(transaction.operation);
  out.recurringText(transaction.status);
  out.int(transaction.statusCode);
  out.text(transaction.errorCode);
  out.text(transaction.session.isDecrypted ? '' : transaction.target);
  out.text(transaction.session.isDecrypted ? transaction.target : '');
  out.recurringText(transaction.hostName);
  out.text(transaction.traceId);
  out.text(transaction.parentSpanId);
  out.byte(transaction.isSampled ? 1 : 0);
  out.float(transaction.lostPartsPerMillion);
}

export function readTransaction(input: ByteReader, applications: Applications): DecodedTransaction {
  return {
    serial: input.float(),
    application: applications[input.short()],
    session: readSession(input, applications),
    outcome: input.byte(),
    requestStart: input.float(),
    requestEnd: input.float(),
    responded: input.byte() === 1,
    responseTime: input.float(),
    span: input.float(),
    requestOctets: input.float(),
    responseOctets: input.float(),
    retryOctets: input.int(),
    missedTimeout: input.float(),
    operation: input.recurringText(),
    status: input.recurringText(),
    statusCode: input.int(),
    errorCode: input.text(),
    target: input.text(),
    decryptedTarget: input.text(),
    hostName: input.recurringText(),
    traceId: input.text(),
    parentSpanId: input.text(),
    isSampled: input.byte() === 1,
    lostPartsPerMillion: input.float(),
    result: Result.Unknown,
    endedAt: 0,
    account: undefined,
    rtm: undefined,
    slowness: undefined,
    evidence: NO_EVIDENCE,
  };
}

export function writeDiagnosis(out: ByteWriter, { account, rtm, slowness }: Diagnosis): void {
  for (let part = 0; part < Part.Count; part++) out.float(account[part]);
  out.byte(rtm ? 1 : 0);
  if (rtm) {
    out.float(rtm.network);
    out.float(rtm.server);
    out.float(rtm.roundTrip);
  }
  out.byte(slowness ? 1 : 0);
  if (slowness) writeSlowness(out, slowness);
}

export function readDiagnosis(input: ByteReader, applications: Applications, into: DecodedTransaction): void {
  const account = noAccount();
  for (let part = 0; part < Part.Count; part++) account[part] = input.float();
  into.account = account;
  if (input.byte()) into.rtm = { network: input.float(), server: input.float(), roundTrip: input.float() };
  if (input.byte()) into.slowness = readSlowness(input, applications);
}

function writeSlowness(out: ByteWriter, slowness: Slowness): void {
  out.byte(slowness.cause);
  out.byte(slowness.reason);
  out.float(slowness.delay);
  out.float(slowness.limit);
  out.byte(Number(slowness.isClientSide));
  out.float(slowness.roundTrip);
  out.int(slowness.segments);
  out.int(slowness.resentSegments);
  out.byte(slowness.dependency ? 1 : 0);
  if (slowness.dependency) writeSession(out, slowness.dependency);
}

function readSlowness(input: ByteReader, applications: Applications): Slowness {
  return {
    cause: input.byte(),
    reason: input.byte(),
    delay: input.float(),
    limit: input.float(),
    isClientSide: input.byte() === 1,
    roundTrip: input.float(),
    segments: input.int(),
    resentSegments: input.int(),
    dependency: input.byte() ? readSession(input, applications) : undefined,
  };
}

export function writeFlowDelta(out: ByteWriter, delta: FlowDelta): void {
  out.float(delta.since);
  out.float(delta.time);
  out.byte(delta.ipVersion);
  out.int(delta.etherType);
  out.byte(delta.ipProtocol);
  out.short(delta.applicationId);
  writeSender(out, delta.client);
  writeSender(out, delta.server);
}

export function readFlowDelta(input: ByteReader, delta: FlowDelta): void {
  delta.since = input.float();
  delta.time = input.float();
  delta.ipVersion = input.byte() as FlowDelta['ipVersion'];
  delta.etherType = input.int();
  delta.ipProtocol = input.byte();
  delta.applicationId = input.short();
  readSender(input, delta.client);
  readSender(input, delta.server);
}

function writeSender(out: ByteWriter, sender: SenderDelta): void {
  out.address(sender.address);
  out.short(sender.port);
  out.int(sender.frames);
  out.float(sender.octets);
  out.int(sender.vlan);
  out.byte(sender.cast);
  out.byte(Number(sender.tunnelled));
  out.byte(Number(sender.hasMacs));
  out.short(sender.sourceMacHigh);
  out.int(sender.sourceMacLow);
  out.short(sender.destinationMacHigh);
  out.int(sender.destinationMacLow);
}

function readSender(input: ByteReader, sender: SenderDelta): void {
  input.address(sender.address);
  sender.port = input.short();
  sender.frames = input.int();
  sender.octets = input.float();
  sender.vlan = input.int();
  sender.cast = input.byte();
  sender.tunnelled = input.byte() === 1;
  sender.hasMacs = input.byte() === 1;
  sender.sourceMacHigh = input.short();
  sender.sourceMacLow = input.int();
  sender.destinationMacHigh = input.short();
  sender.destinationMacLow = input.int();
}

export function writeFrame(out: ByteWriter, frame: Frame): void {
  out.int(frame.wireLength);
  out.float(frame.seconds);
  out.float(frame.nanoseconds);
  out.int(frame.linkType);
  out.byte(frame.direction);
  out.byte(frame.fcsLength);
  out.blob(frame.bytes, frame.offset, frame.capturedLength);
}

/** `frame` must use the reader's bytes. */
export function readFrame(input: ByteReader, frame: Frame): void {
  frame.wireLength = input.int();
  frame.seconds = input.float();
  frame.nanoseconds = input.float();
  frame.linkType = input.int();
  frame.direction = input.byte();
  frame.fcsLength = input.byte();
  frame.capturedLength = input.skipBlob();
  frame.offset = input.at - frame.capturedLength;
}
