import { bytes, type Data, u16le, u32le, zeros } from '../../src/synthetic';

// Little-endian pcapng, block by block, for what the ordinary writer never makes.

const padded = (data: Data) => bytes(data, zeros(-data.length & 3));

export function block(type: number, ...parts: Data[]) {
  const body = padded(bytes(...parts));
  return bytes(u32le(type), u32le(body.length + 12), body, u32le(body.length + 12));
}

export function u64le(value: bigint) {
  const buffer = Buffer.alloc(8);
  buffer.writeBigUInt64LE(BigInt.asUintN(64, value));
  return buffer;
}

export const option = (code: number, value: Data) => bytes(u16le(code), u16le(value.length), padded(value));

export const section = (version = 1) =>
  block(0x0a0d0d0a, u32le(0x1a2b3c4d), u16le(version), u16le(0), u64le(-1n));

export const ethernetInterface = (snapLength = 0, ...options: Data[]) =>
  block(1, u32le(1), u32le(snapLength), ...options);

export function packetBlock(
  data: Data,
  ticks: bigint,
  { type = 6, origin = 0, options = [] as Data[] } = {},
) {
  const fields = [origin, Number(ticks >> 32n), Number(ticks & 0xffffffffn), data.length, data.length];
  return block(type, fields.flatMap(u32le), padded(data), ...options);
}

export const simpleBlock = (data: Data, wireLength = data.length) => block(3, u32le(wireLength), data);
