import type { Message } from '../messages';
import { Command, Flag, Header } from './commands';

/** Positions from the header's start. */
const enum Body {
  ShareType = 66,
  IoctlCode = 68,
  ReadOffset = 72,
  FirstLockFlags = 104,
}

const PIPE_SHARE = 2;
const FSCTL_PIPE_WAIT = 0x00110018;
/** The flags to unlock, and to fail at once. */
const LOCK_DOES_NOT_BLOCK = 0x04 | 0x10;
const MOST_TREES = 256;

/** A tree's id is its session's own. */
function treeOf(message: Message, start: number): number {
  return (
    message.uint32LE(start + Header.TreeId) ^ Math.imul(message.uint32LE(start + Header.SessionId), 65_599)
  );
}

/** Tells which of a connection's requests ask the server to wait. */
export class Waits {
  private readonly isPipeByTree = new Map<number, boolean>();

  /** Takes a response that grants a TREE_CONNECT. */
  connected(message: Message, start: number): void {
    // An asynchronous header has no tree id.
    if (message.uint8(start + Header.Flags) & Flag.Async) return;
    if (this.isPipeByTree.size >= MOST_TREES) this.isPipeByTree.clear();
    this.isPipeByTree.set(treeOf(message, start), message.uint8(start + Body.ShareType) === PIPE_SHARE);
  }

  isRequested(message: Message, start: number, command: Command): boolean {
    switch (command) {
      case Command.Read:
        return this.isPipeByTree.get(treeOf(message, start)) === true;
      case Command.Lock:
        return (message.uint8(start + Body.FirstLockFlags) & LOCK_DOES_NOT_BLOCK) === 0;
      case Command.Ioctl:
        return message.uint32LE(start + Body.IoctlCode) === FSCTL_PIPE_WAIT;
      default:
        return command === Command.ChangeNotify;
    }
  }

  /** A pipe is always read at offset 0. Its tree may have been connected before the capture began. */
  mayBePipeRead(message: Message, start: number, command: Command): boolean {
    return (
      command === Command.Read &&
      !this.isPipeByTree.has(treeOf(message, start)) &&
      message.has(start + Body.ReadOffset, '\0\0\0\0\0\0\0\0')
    );
  }
}
