// NFS versions 2 to 4 (RFC 1094, 1813 and 8881).
import type { Transaction } from '../framework/transaction';
import { type Exchanges, type Message, ResultCodes } from '../messages';
import {
  afterOpaque,
  argumentsOf,
  Call,
  errorOf,
  Protection,
  protectionOf,
  resultsOf,
  RpcError,
} from './rpc';

const enum Program {
  Nfs = 100_003,
  /** Access control lists. Clients mix its calls with those of versions 2 and 3. */
  Acl = 100_227,
}

/** Each operation with its numbers in versions 2, 3 and 4. */
const NUMBERS: Record<string, readonly [number[], number[], number[]]> = {
  GETATTR: [[1], [1], [9]],
  SETATTR: [[2], [2], [34]],
  LOOKUP: [[4], [3], [15, 16]],
  ACCESS: [[], [4], [3]],
  OPEN: [[], [], [18]],
  CLOSE: [[], [], [4]],
  READ: [[6], [6], [25, 68]],
  WRITE: [[8], [7], [38]],
  COMMIT: [[], [21], [5]],
  CREATE: [[9, 13, 14], [8, 9, 10, 11], [6]],
  REMOVE: [[10, 15], [12, 13], [28]],
  RENAME: [[11], [14], [29]],
  READDIR: [[16], [16, 17], [26]],
};

function namesInColumn(column: number): Map<number, string> {
  return new Map(
    Object.entries(NUMBERS).flatMap(([name, row]) => row[column].map((number) => [number, name])),
  );
}

/** By version, and then by number. */
const OPERATIONS = new Map([2, 3, 4].map((version, column) => [version, namesInColumn(column)]));

/** The operations of version 4 that may only set the scene for another, and where each one's arguments end. */
const PREAMBLES = new Map<number, (message: Message, at: number) => number>([
  [3, (_, at) => at + 4], // ACCESS
  [9, (message, at) => at + 4 + 4 * message.uint32(at)], // GETATTR
  [10, (_, at) => at], // GETFH
  [15, afterOpaque], // LOOKUP
  [22, afterOpaque], // PUTFH
  [24, (_, at) => at], // PUTROOTFH
  [32, (_, at) => at], // SAVEFH
  [53, (_, at) => at + 32], // SEQUENCE
]);

const NULL = 'NULL';
/** In place of a result code, where privacy hides it. */
const HIDDEN = 0.5;

const RESULTS = new ResultCodes({
  ok: { NFS_OK: 0 },
  not_found: { NFSERR_NOENT: 2, NFSERR_STALE: 70, NFS4ERR_NOXATTR: 10_095 },
  denied: { NFSERR_PERM: 1, NFSERR_ACCES: 13, NFSERR_ROFS: 30, AUTH_ERROR: RpcError.Authentication },
  busy: { NFSERR_DELAY: 10_008, NFS4ERR_DENIED: 10_010, NFS4ERR_GRACE: 10_013 },
  client_error: {
    NFSERR_EXIST: 17,
    NFSERR_NOTDIR: 20,
    NFSERR_ISDIR: 21,
    NFSERR_INVAL: 22,
    NFSERR_NOTEMPTY: 66,
    NFSERR_DQUOT: 69,
    PROG_UNAVAIL: RpcError.ProgramUnavailable,
    PROG_MISMATCH: RpcError.ProgramMismatch,
    PROC_UNAVAIL: RpcError.ProcedureUnavailable,
    GARBAGE_ARGS: RpcError.GarbageArguments,
    RPC_MISMATCH: RpcError.RpcMismatch,
  },
  server_error: { NFSERR_IO: 5, NFSERR_NOSPC: 28, NFSERR_SERVERFAULT: 10_006, SYSTEM_ERR: RpcError.System },
});

export function isNfsCall(message: Message, start: number): boolean {
  const program: Program = message.uint32(start + Call.Program);
  return program === Program.Nfs || program === Program.Acl;
}

/** A COMPOUND is named after its first operation that is no preamble, or else its first that has a name. */
function compoundOperation(message: Message, start: number): string | undefined {
  const count = afterOpaque(message, start) + 4;
  let first: string | undefined;
  for (let at = count + 4, left = message.uint32(count); left > 0 && at < message.headLength; left--) {
    const number = message.uint32(at);
    const name = OPERATIONS.get(4)!.get(number);
    const skip = PREAMBLES.get(number);
    if (!skip) return name;
    first ??= name;
    at = skip(message, at + 4);
  }
  return first;
}

function operationOf(message: Message, start: number, protection: Protection): string | undefined {
  const version = message.uint32(start + Call.Version);
  const procedure = message.uint32(start + Call.Procedure);
  if (procedure === 0) return NULL;
  if (message.uint32(start + Call.Program) !== Program.Nfs) return undefined;
  if (version !== 4) return OPERATIONS.get(version)?.get(procedure);
  if (protection === Protection.Privacy) return undefined;
  return compoundOperation(message, argumentsOf(message, start, protection));
}

export function readCall(message: Message, start: number, exchanges: Exchanges): Transaction | undefined {
  const protection = protectionOf(message, start);
  const call = exchanges.request(message.uint32(start), operationOf(message, start, protection) ?? 'other');
  // The reply does not say how it is protected.
  if (call) call.parserNote = protection;
  return call;
}

/** Every procedure's results but NULL's begin with its status. */
export function resultCodeOf(message: Message, start: number, exchanges: Exchanges): number {
  const call = exchanges.find(message.uint32(start));
  const error = errorOf(message, start);
  if (error !== 0 || !call || call.operation === NULL) return error;
  const protection: Protection = call.parserNote;
  return protection === Protection.Privacy ? HIDDEN : message.uint32(resultsOf(message, start, protection));
}

export function endReply(exchanges: Exchanges, id: number, code: number): void {
  if (code === HIDDEN) exchanges.response(id, '');
  else RESULTS.respond(exchanges, id, code);
}
