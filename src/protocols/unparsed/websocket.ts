// WebSocket frames (RFC 6455 §5.2).
import type { Chunk } from '../../flows/listener';
import { IGNORE } from '../framework/connection';
import { Classification, type Protocol } from '../framework/protocol';
import { Message } from '../messages/message';
import { classify } from '../messages/stream';

const FINAL_TEXT = 0x81;
/** A whole text or binary message, plain or compressed, a ping and a pong. */
const USUAL_FIRST_BYTES: readonly number[] = [FINAL_TEXT, 0x82, 0xc1, 0xc2, 0x89, 0x8a];
const MASKED = 0x80;
const MASK_LENGTH = 4;
/** So many printable bytes are no chance. */
const TELLING_TEXT = 12;

const enum ShortLength {
  In16Bits = 126,
  In64Bits = 127,
}

function isMasked(frame: Message): boolean {
  return (frame.uint8(1) & MASKED) !== 0;
}

function payloadStart(frame: Message): number {
  const short = frame.uint8(1) & ~MASKED;
  const extension = short === ShortLength.In16Bits ? 2 : short === ShortLength.In64Bits ? 8 : 0;
  return 2 + extension + (isMasked(frame) ? MASK_LENGTH : 0);
}

/** Only roughly, for one that takes 64 bits. */
function payloadLength(frame: Message): number {
  const short = frame.uint8(1) & ~MASKED;
  return short === ShortLength.In16Bits ? frame.uint16(2) : short;
}

function isText(frame: Message): boolean {
  if (frame.uint8(0) !== FINAL_TEXT || payloadLength(frame) < TELLING_TEXT) return false;
  const start = payloadStart(frame);
  for (let i = 0; i < TELLING_TEXT; i++) {
    const byte =
      frame.uint8(start + i) ^ (isMasked(frame) ? frame.uint8(start - MASK_LENGTH + (i % MASK_LENGTH)) : 0);
    if (byte < 0x20 || byte > 0x7e) return false;
  }
  return true;
}

function recognise(frame: Message, hinted: boolean): Classification {
  if (!(hinted ? USUAL_FIRST_BYTES.includes(frame.uint8(0)) : isText(frame))) return Classification.No;
  return isMasked(frame) ? Classification.FromClient : Classification.FromServer;
}

const frame = new Message();

function isOneFrame({ bytes, start, end, fromClient }: Chunk): boolean {
  frame.show(bytes, start, end - start, fromClient);
  return (
    USUAL_FIRST_BYTES.includes(frame.uint8(0)) && payloadStart(frame) + payloadLength(frame) === end - start
  );
}

/** Either end speaks when it likes, so there are no transactions. */
export const websocket: Protocol = {
  name: 'websocket',
  isUnparsed: true,
  stream: {
    recognise: (chunk, hinted) => classify(recognise, chunk, hinted),
    mayGreet: isOneFrame,
    open: () => IGNORE,
  },
};
