// OP_COMPRESSED. Only the head of the message inside is needed, and the head of the compressed one gives it.
import { Message } from '../messages/message';
import { Inflated, type Inflater } from '../parsing/inflater';
import { afterVarint } from '../parsing/message-tools';
import { Header } from './header';

const enum Compressed {
  OpCode = 16,
  Size = 20,
  Compressor = 24,
  Data = 25,
}

const enum Compressor {
  None,
  Snappy,
  Zlib,
}

const enum SnappyTag {
  Literal,
  NearCopy,
  Copy,
  /** From this length on, a literal's length is in the next bytes. */
  LongLiteral = 61,
}

const LONGEST_HEAD = 1024;

function unsnappy(message: Message): Buffer {
  const out = Buffer.alloc(LONGEST_HEAD);
  let filled = 0;
  for (let at = afterVarint(message, Compressed.Data); at < message.headLength && filled < out.length;) {
    const tag = message.uint8(at++);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === SnappyTag.Literal) {
      if (length >= SnappyTag.LongLiteral) {
        const bytes = length - SnappyTag.LongLiteral + 1;
        length = (message.uint32LE(at) % 256 ** bytes) + 1;
        at += bytes;
      }
      filled += out.write(message.text(at, (at += length)), filled, 'latin1');
      continue;
    }
    const isNear = kind === SnappyTag.NearCopy;
    const offset = isNear ? ((tag >> 5) << 8) | message.uint8(at) : message.uint16LE(at);
    if (isNear) length = ((tag >> 2) & 7) + 4;
    at += kind;
    if (kind > SnappyTag.Copy || offset === 0 || offset > filled || at > message.headLength) break;
    for (; length > 0 && filled < out.length; length--, filled++) out[filled] = out[filled - offset];
  }
  return out.subarray(0, filled);
}

function bodyOf(message: Message, inflater: Inflater): Buffer | undefined {
  const compressor = message.uint8(Compressed.Compressor);
  if (compressor === Compressor.Snappy) return unsnappy(message);
  const data = Buffer.from(message.text(Compressed.Data, message.headLength), 'latin1');
  if (compressor === Compressor.None) return data;
  const length = Math.min(message.uint32LE(Compressed.Size), Inflated.Longest);
  return compressor === Compressor.Zlib ? inflater.inflate(data, length) : undefined;
}

/** The head of the message as it was before compression, if that can be had. */
export function decompressed(message: Message, inflater: Inflater): Message | undefined {
  const body = bodyOf(message, inflater)?.subarray(0, LONGEST_HEAD);
  if (!body?.length) return undefined;
  const header = message.text(0, Header.OpCode) + message.text(Compressed.OpCode, Compressed.Size);
  const bytes = Buffer.concat([Buffer.from(header, 'latin1'), body]);
  return new Message().show(bytes, 0, bytes.length, message.fromClient);
}
