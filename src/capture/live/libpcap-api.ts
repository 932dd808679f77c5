import { type LibraryHandle, load } from 'koffi';

/** Debian keeps the old number in the file's name; the others follow upstream. */
const LIBRARY_NAMES =
  process.platform === 'darwin' ? ['libpcap.A.dylib'] : ['libpcap.so.1', 'libpcap.so.0.8', 'libpcap.so'];

export type Pointer = bigint;

export const ERROR_BUFFER_BYTES = 256;
/** It is also the mask of a /32 address. */
export const NETMASK_UNKNOWN = 0xffff_ffff;

export const enum PcapStatus {
  NoSuchDevice = -5,
  PermissionDenied = -8,
  InterfaceNotUp = -9,
  PromiscuousPermissionDenied = -11,
}

function loadLibrary(): LibraryHandle {
  for (const name of LIBRARY_NAMES) {
    try {
      return load(name);
    } catch {
      continue;
    }
  }
  throw new Error('libpcap is not installed (on Debian and Ubuntu, the package is libpcap0.8)');
}

const libpcap = loadLibrary();
const libc = load(null);

type Call<Result> = (...parameters: unknown[]) => Result;

function bind<Result = number>(prototype: string, library: LibraryHandle = libpcap): Call<Result> {
  return library.func(prototype) as Call<Result>;
}

/** The calls of pcap(3PCAP) that we use. Loading this module fails if libpcap or koffi is missing. */
export const pcap = {
  create: bind<Pointer | null>('void *pcap_create(const char *device, void *errbuf)'),
  openDead: bind<Pointer>('void *pcap_open_dead(int linktype, int snaplen)'),
  setSnaplen: bind('int pcap_set_snaplen(void *p, int bytes)'),
  setPromisc: bind('int pcap_set_promisc(void *p, int on)'),
  setTimeout: bind('int pcap_set_timeout(void *p, int ms)'),
  setBufferSize: bind('int pcap_set_buffer_size(void *p, int bytes)'),
  setPrecision: bind('int pcap_set_tstamp_precision(void *p, int precision)'),
  activate: bind('int pcap_activate(void *p)'),
  setLinkType: bind('int pcap_set_datalink(void *p, int linktype)'),
  setNonblock: bind('int pcap_setnonblock(void *p, int on, void *errbuf)'),
  snapshot: bind('int pcap_snapshot(void *p)'),
  selectableFd: bind('int pcap_get_selectable_fd(void *p)'),
  lookUpNet: bind('int pcap_lookupnet(const char *device, void *net, void *mask, void *errbuf)'),
  compile: bind('int pcap_compile(void *p, void *program, const char *text, int optimize, uint32_t mask)'),
  setFilter: bind('int pcap_setfilter(void *p, void *program)'),
  freeCode: bind<void>('void pcap_freecode(void *program)'),
  dispatch: bind('int pcap_dispatch(void *p, int count, void *callback, void *user)'),
  stats: bind('int pcap_stats(void *p, void *stats)'),
  lastError: bind<string>('const char *pcap_geterr(void *p)'),
  statusText: bind<string>('const char *pcap_statustostr(int status)'),
  close: bind<void>('void pcap_close(void *p)'),
  dumpOpen: bind<Pointer | null>('void *pcap_dump_fopen(void *p, void *file)'),
  dumpFlush: bind('int pcap_dump_flush(void *dumper)'),
  dumpTell: bind('long pcap_dump_ftell(void *dumper)'),
  dumpClose: bind<void>('void pcap_dump_close(void *dumper)'),
  dumpCallback: libpcap.symbol('pcap_dump') as Pointer,
};

export const system = {
  fmemopen: bind<Pointer | null>('void *fmemopen(void *buffer, size_t size, const char *mode)', libc),
  rewind: bind<void>('void rewind(void *file)', libc),
  fclose: bind('int fclose(void *file)', libc),
  setsockopt: bind('int setsockopt(int fd, int level, int name, void *value, uint32_t length)', libc),
};

/**
 * What `ip broadcast` in a filter goes by. An interface without an address gets 0, which leaves
 * 255.255.255.255 and 0.0.0.0; libpcap's value for an unknown mask would make the filter an error.
 */
export function netmaskOf(name: string): number {
  const mask = Buffer.alloc(4);
  const status = pcap.lookUpNet(name, Buffer.alloc(4), mask, Buffer.alloc(ERROR_BUFFER_BYTES));
  // pcap_lookupnet gives network byte order, and pcap_compile takes a number.
  const netmask = status < 0 ? 0 : mask.readUInt32BE();
  return netmask === NETMASK_UNKNOWN ? 0 : netmask;
}
