// HAProxy's PROXY protocol, by which a load balancer opens a connection with the name of its own client.
import type { Chunk } from '../../flows/listener';
import { Address } from '../../util/address';
import { latin1, Match, matchPrefix } from './ascii';
import { findLineFeed } from './line-reader';

export interface ProxyHeader {
  readonly length: number;
  /** A health check names none. */
  readonly client: Address | undefined;
}

type Reading = ProxyHeader | Match.No | Match.Partial;

const V1_LINE = /^PROXY (?:TCP[46] (\S+) \S+ \d+ \d+|UNKNOWN.*)\r$/;
const V1_LONGEST = 107;
const V2_SIGNATURE = '\r\n\r\n\0\r\nQUIT\n';
/** By address family. */
const V2_ADDRESS_LENGTHS = [0, 4, 16];

const enum V2 {
  Command = 12,
  Family = 13,
  Length = 14,
  Addresses = 16,
  /** The version and the command of a connection that is made for somebody. */
  Proxy = 0x21,
}

function readVersion1({ bytes, view, start, end }: Chunk): Reading {
  const last = Math.min(end, start + V1_LONGEST);
  const lineFeed = findLineFeed(view, start, last);
  if (lineFeed === last) return last - start < V1_LONGEST ? Match.Partial : Match.No;
  const line = V1_LINE.exec(latin1(bytes, start, lineFeed));
  return line ? { length: lineFeed + 1 - start, client: Address.parse(line[1] ?? '') } : Match.No;
}

function readVersion2({ bytes, start, end }: Chunk): Reading {
  const addresses = start + V2.Addresses;
  if (end < addresses) return Match.Partial;
  const rest = bytes.readUInt16BE(start + V2.Length);
  const size =
    bytes[start + V2.Command] === V2.Proxy ? (V2_ADDRESS_LENGTHS[bytes[start + V2.Family] >> 4] ?? 0) : 0;
  if (size === 0 || size > rest) return { length: V2.Addresses + rest, client: undefined };
  if (end < addresses + size) return Match.Partial;
  return {
    length: V2.Addresses + rest,
    client: Address.fromBytes(bytes.subarray(addresses, addresses + size)),
  };
}

/** Reads the header that a connection's first bytes begin with. Its end may lie beyond them. */
export function readProxyHeader(chunk: Chunk): Reading {
  const { bytes, start, end } = chunk;
  const version1 = matchPrefix(bytes, start, end, 'PROXY ');
  if (version1 !== Match.No) return version1 === Match.Yes ? readVersion1(chunk) : Match.Partial;
  const version2 = matchPrefix(bytes, start, end, V2_SIGNATURE);
  return version2 === Match.Yes ? readVersion2(chunk) : version2;
}
