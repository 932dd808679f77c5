/** Whether a file is named as captures are, also rotated or compressed ones. */
export function isCaptureName(path: string): boolean {
  return /\.(pcap|pcapng|cap)\d*(\.(gz|zst|xz))?$/i.test(path);
}
