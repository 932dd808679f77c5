import { isDigit } from '../framework/ascii';
import { Classification, type Protocol } from '../framework/protocol';
import type { Message } from '../messages';
import { namedStream } from './naming';

/** Both ends open with their version (RFC 4253 §4.2). */
export const ssh: Protocol = {
  name: 'ssh',
  tcp: [22],
  isUnpaired: true,
  isUnparsed: true,
  stream: namedStream((message) =>
    message.has(0, 'SSH-2.0-') || message.has(0, 'SSH-1.') ? Classification.FromEither : Classification.No,
  ),
};

const SYSLOG_START = /^(\d{2,5} )?<\d{1,3}>(1 [\d-]|[A-Z][a-z]{2} |\d{4}-)/;
const LONGEST_SYSLOG_START = 16;

/** A priority and a date, perhaps after a count of octets (RFC 6587). */
function recogniseSyslog(message: Message): Classification {
  if (!message.has(0, '<') && !isDigit(message.uint8(0))) return Classification.No;
  return SYSLOG_START.test(message.text(0, LONGEST_SYSLOG_START))
    ? Classification.FromClient
    : Classification.No;
}

export const syslog: Protocol = {
  name: 'syslog',
  tcp: [514],
  udp: [514],
  tlsPorts: [6514],
  isUnpaired: true,
  isUnparsed: true,
  stream: namedStream(recogniseSyslog),
};
