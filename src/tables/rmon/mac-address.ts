export const MAC_OCTETS = 6;

/** The address in two key words: its first two bytes, then its last four. */
export function macAt(words: Int32Array, at: number): Buffer {
  const mac = Buffer.allocUnsafe(MAC_OCTETS);
  mac.writeUInt16BE(words[at]);
  mac.writeInt32BE(words[at + 1], 2);
  return mac;
}
