export const MAC_OCTETS = 6;

/** The address in two key words: its first two bytes, then its last four. */
export function macAt(words: Int32Array, at: number): Buffer {
  const mac = Buffer.allocUnsafe(MAC_OCTETS);
  mac.writeUInt16BE(words[at]);
  mac.writeInt32BE(words[at + 1], 2);
  return mac;
}

/** False if the bytes are no MAC address. */
export function storeMac(mac: Buffer, words: Int32Array, at: number): boolean {
  if (mac.length !== MAC_OCTETS) return false;
  words[at] = mac.readUInt16BE();
  words[at + 1] = mac.readInt32BE(2);
  return true;
}
