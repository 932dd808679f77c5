// What SMB sends over TCP: NetBIOS session packets (RFC 1002), of which port 445 uses only the message.
import { Classification } from '../framework/protocol';
import type { Message } from '../messages';
import { Flag, Header } from './commands';

export const FRAME_HEADER = 4;

/** A message's first byte. The letters SMB follow it. */
export const enum Kind {
  Compressed = 0xfc,
  Encrypted = 0xfd,
  Smb2 = 0xfe,
  Smb1 = 0xff,
}

const enum NetBios {
  Message = 0,
  SessionRequest = 0x81,
  KeepAlive = 0x85,
}

export const enum Smb1 {
  Command = 8,
  Flags = 13,
  Reply = 0x80,
  Negotiate = 0x72,
  /** The server sends it too, to break an oplock. */
  Locking = 0x24,
}

/** The length of the two names, and then that of the first. */
const SESSION_REQUEST = '\x81\0\0\x44\x20';

export function frameLength(message: Message): number {
  return FRAME_HEADER + (message.uint32(0) & 0xffffff);
}

/** The set-up of a NetBIOS session, or a keep-alive. */
export function isSessionControl(message: Message): boolean {
  const type: NetBios = message.uint8(0);
  return (
    type >= NetBios.SessionRequest &&
    type <= NetBios.KeepAlive &&
    message.uint8(1) === 0 &&
    message.uint8(2) < 4
  );
}

export function kindOf(message: Message): Kind | undefined {
  if (message.uint8(0) !== NetBios.Message) return undefined;
  const kind: Kind = message.uint8(FRAME_HEADER);
  return kind >= Kind.Compressed && message.has(FRAME_HEADER + 1, 'SMB') ? kind : undefined;
}

export function isSmb2(message: Message, start: number): boolean {
  return message.has(start, '\xfeSMB') && message.uint16LE(start + Header.StructureSize) === Header.Length;
}

export function senderOf(message: Message): Classification {
  if (message.has(0, SESSION_REQUEST)) return Classification.FromClient;
  switch (kindOf(message)) {
    case undefined:
      return Classification.No;
    case Kind.Smb2:
      if (!isSmb2(message, FRAME_HEADER)) return Classification.No;
      return message.uint8(FRAME_HEADER + Header.Flags) & Flag.Response
        ? Classification.FromServer
        : Classification.FromClient;
    case Kind.Smb1:
      if (message.uint8(Smb1.Flags) & Smb1.Reply) return Classification.FromServer;
      return message.uint8(Smb1.Command) === Smb1.Locking ? Classification.No : Classification.FromClient;
    default:
      return Classification.FromEither;
  }
}
