/** Unlike Buffer's own method, it reads zeros past the end and never throws. */
export function uint16At(bytes: Buffer, at: number): number {
  return (bytes[at] << 8) | bytes[at + 1];
}
