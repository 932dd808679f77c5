/** Text stands for one byte per character (Latin-1), and an array for one byte per number. */
export type Data = string | Uint8Array | readonly number[];

export function toBuffer(data: Data): Buffer {
  if (typeof data === 'string') return Buffer.from(data, 'latin1');
  return Buffer.isBuffer(data) ? data : Buffer.from(data as Uint8Array);
}

export const bytes = (...parts: Data[]): Buffer => Buffer.concat(parts.map(toBuffer));
export const hex = (digits: string): Buffer => Buffer.from(digits.replace(/[\s:]/g, ''), 'hex');
export const zeros = (count: number): Buffer => Buffer.alloc(count);

export const u16 = (value: number): number[] => [(value >>> 8) & 255, value & 255];
export const u24 = (value: number): number[] => [(value >>> 16) & 255, ...u16(value)];
export const u32 = (value: number): number[] => [value >>> 24, ...u24(value)];
export const u16le = (value: number): number[] => u16(value).reverse();
export const u32le = (value: number): number[] => u32(value).reverse();

/** The parts, after their total length as `encode` writes it. */
export function sized(encode: (length: number) => number[], ...parts: Data[]): Buffer {
  const body = bytes(...parts);
  return bytes(encode(body.length), body);
}

/** The sum of big-endian 16-bit words, not yet folded. */
export function sumWords(data: Buffer, start: number = 0, end: number = data.length): number {
  let sum = 0;
  let at = start;
  for (; at + 1 < end; at += 2) sum += (data[at] << 8) | data[at + 1];
  return at < end ? sum + (data[at] << 8) : sum;
}

/** The Internet checksum of RFC 1071. */
export function checksum(sum: number): number {
  return (0xffff - (sum % 0xffff)) % 0xffff;
}
