// libpcap's handles belong to the process, so those of a thread that has died stay open until another closes them.

/** `onChange` is called after a handle has been opened, and before it is closed. */
export const openHandles: { onChange?: (handle: bigint, isOpen: boolean) => void } = {};

/**
 * Loads libpcap and koffi on this thread too, if they are there. Node unloads them with the last thread that
 * uses them, while their clean-up still has to run, so a worker's death would otherwise crash the process.
 */
export async function keepLibrariesLoaded(): Promise<void> {
  await import('./libpcap-api.js').catch(() => {});
}

/** One that nobody reads would go on taking its share of a fanout group's frames. */
export async function closeAbandoned(handles: Iterable<bigint>): Promise<void> {
  for (const handle of handles) (await import('./libpcap-api.js')).pcap.close(handle);
}
