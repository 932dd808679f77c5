// ONC RPC's headers (RFC 5531). Each function takes the position at which the RPC message begins.
import type { Message } from '../messages';

export const enum Call {
  Program = 12,
  Version = 16,
  Procedure = 20,
  Credential = 24,
}

/** What RPCSEC_GSS does to arguments and results (RFC 2203). */
export const enum Protection {
  None = 1,
  Integrity,
  Privacy,
}

const enum Header {
  Type = 4,
  RpcVersion = 8,
  ReplyStatus = 8,
  Verifier = 12,
  RejectStatus = 12,
  /** Within an RPCSEC_GSS credential. */
  GssService = 20,
}

const enum Flavour {
  Gss = 6,
  Last = 7,
}

const LONGEST_CREDENTIAL = 400;
/** A length and a sequence number. */
const INTEGRITY_PREFIX = 8;

/** RPC's own refusals are negative, to keep them apart from a program's results. */
export const enum RpcError {
  ProgramUnavailable = -1,
  ProgramMismatch = -2,
  ProcedureUnavailable = -3,
  GarbageArguments = -4,
  System = -5,
  RpcMismatch = -6,
  Authentication = -7,
}

/** The position after a counted, padded string of bytes. */
export function afterOpaque(message: Message, at: number): number {
  return at + 4 + Math.ceil(message.uint32(at) / 4) * 4;
}

function isCredential(message: Message, at: number): boolean {
  return message.uint32(at) <= Flavour.Last && message.uint32(at + 4) <= LONGEST_CREDENTIAL;
}

function afterCredential(message: Message, at: number): number {
  return afterOpaque(message, at + 4);
}

export function isCall(message: Message, start: number): boolean {
  return message.uint32(start + Header.Type) === 0 && message.uint32(start + Header.RpcVersion) === 2;
}

export function isReply(message: Message, start: number): boolean {
  if (message.uint32(start + Header.Type) !== 1) return false;
  const status = message.uint32(start + Header.ReplyStatus);
  if (status === 0) return isCredential(message, start + Header.Verifier);
  return status === 1 && message.uint32(start + Header.RejectStatus) <= 1;
}

export function protectionOf(message: Message, start: number): Protection {
  const credential = start + Call.Credential;
  return message.uint32(credential) === Flavour.Gss
    ? message.uint32(credential + Header.GssService)
    : Protection.None;
}

export function argumentsOf(message: Message, start: number, protection: Protection): number {
  const verifier = afterCredential(message, start + Call.Credential);
  return afterCredential(message, verifier) + (protection === Protection.Integrity ? INTEGRITY_PREFIX : 0);
}

/** An RpcError, or 0 if the procedure was carried out. */
export function errorOf(message: Message, start: number): number {
  if (message.uint32(start + Header.ReplyStatus) === 0)
    return 0 - message.uint32(afterCredential(message, start + Header.Verifier));
  return message.uint32(start + Header.RejectStatus) === 0 ? RpcError.RpcMismatch : RpcError.Authentication;
}

export function resultsOf(message: Message, start: number, protection: Protection): number {
  const results = afterCredential(message, start + Header.Verifier) + 4;
  return results + (protection === Protection.Integrity ? INTEGRITY_PREFIX : 0);
}

/** Whether the reply agrees to go on in TLS (RFC 9289). */
export function startsTls(message: Message, start: number): boolean {
  return message.has(start + Header.Verifier + 4, '\0\0\0\x08STARTTLS');
}
