// SMB2's header, commands and status codes, from [MS-SMB2]. Positions count from the header's start.
import { ResultCodes } from '../messages';

export const enum Header {
  StructureSize = 4,
  Status = 8,
  Command = 12,
  Flags = 16,
  NextCommand = 20,
  MessageId = 24,
  TreeId = 36,
  SessionId = 40,
  Length = 64,
}

export const enum Flag {
  Response = 1,
  Async = 2,
}

export const enum Command {
  TreeConnect = 3,
  Read = 8,
  Lock = 10,
  Ioctl = 11,
  Cancel = 12,
  ChangeNotify = 15,
}

export const OPERATIONS = new Map([
  [0, 'NEGOTIATE'],
  [1, 'SESSION_SETUP'],
  [Command.TreeConnect, 'TREE_CONNECT'],
  [5, 'CREATE'],
  [6, 'CLOSE'],
  [7, 'FLUSH'],
  [Command.Read, 'READ'],
  [9, 'WRITE'],
  [Command.Lock, 'LOCK'],
  [Command.Ioctl, 'IOCTL'],
  [14, 'QUERY_DIRECTORY'],
  [Command.ChangeNotify, 'CHANGE_NOTIFY'],
  [16, 'QUERY_INFO'],
  [17, 'SET_INFO'],
]);

export const STATUS_PENDING = 0x103;

export const RESULTS = new ResultCodes(
  {
    ok: {
      STATUS_SUCCESS: 0,
      STATUS_NOTIFY_CLEANUP: 0x10b,
      STATUS_NOTIFY_ENUM_DIR: 0x10c,
      STATUS_BUFFER_OVERFLOW: 0x80000005,
      STATUS_NO_MORE_FILES: 0x80000006,
      STATUS_END_OF_FILE: 0xc0000011,
      STATUS_CANCELLED: 0xc0000120,
    },
    continue: { STATUS_MORE_PROCESSING_REQUIRED: 0xc0000016, STATUS_PATH_NOT_COVERED: 0xc0000257 },
    not_found: {
      STATUS_NO_SUCH_FILE: 0xc000000f,
      STATUS_OBJECT_NAME_NOT_FOUND: 0xc0000034,
      STATUS_OBJECT_PATH_NOT_FOUND: 0xc000003a,
      STATUS_BAD_NETWORK_NAME: 0xc00000cc,
      STATUS_NOT_FOUND: 0xc0000225,
    },
    denied: {
      STATUS_ACCESS_DENIED: 0xc0000022,
      STATUS_LOGON_FAILURE: 0xc000006d,
      STATUS_PASSWORD_EXPIRED: 0xc0000071,
      STATUS_ACCOUNT_DISABLED: 0xc0000072,
      STATUS_ACCOUNT_LOCKED_OUT: 0xc0000234,
    },
    busy: {
      STATUS_SHARING_VIOLATION: 0xc0000043,
      STATUS_FILE_LOCK_CONFLICT: 0xc0000054,
      STATUS_LOCK_NOT_GRANTED: 0xc0000055,
    },
    client_error: {
      STATUS_INVALID_PARAMETER: 0xc000000d,
      STATUS_OBJECT_NAME_COLLISION: 0xc0000035,
      STATUS_NOT_SUPPORTED: 0xc00000bb,
      STATUS_DIRECTORY_NOT_EMPTY: 0xc0000101,
      STATUS_FILE_CLOSED: 0xc0000128,
      STATUS_NETWORK_SESSION_EXPIRED: 0xc000035c,
    },
    server_error: {
      STATUS_NO_MEMORY: 0xc0000017,
      STATUS_DISK_CORRUPT_ERROR: 0xc0000032,
      STATUS_DATA_ERROR: 0xc000003e,
      STATUS_NO_LOGON_SERVERS: 0xc000005e,
      STATUS_DISK_FULL: 0xc000007f,
      STATUS_INSUFFICIENT_RESOURCES: 0xc000009a,
      STATUS_REQUEST_NOT_ACCEPTED: 0xc00000d0,
      STATUS_INTERNAL_ERROR: 0xc00000e5,
      STATUS_UNEXPECTED_IO_ERROR: 0xc00000e9,
      STATUS_FILE_CORRUPT_ERROR: 0xc0000102,
      STATUS_IO_DEVICE_ERROR: 0xc0000185,
      STATUS_INSUFF_SERVER_RESOURCES: 0xc0000205,
    },
  },
  (code) => `0x${code.toString(16).padStart(8, '0')}`,
);
