// libpcap's handles belong to the process, so those of a thread that has died stay open until another closes them.

export const openHandles = {
  /** Called after a handle has been opened, and before it is closed. */
  onChange: (_handle: bigint, _isOpen: boolean): void => {},
};

/** One that nobody reads would go on taking its share of a fanout group's frames. */
export async function closeAbandoned(handles: Iterable<bigint>): Promise<void> {
  for (const handle of handles) (await import('./libpcap-api.js')).pcap.close(handle);
}
