import { bytes, type Data, sized, u16, u32 } from '../bytes';
import { Host } from '../host';

const TYPES = { A: 1, NS: 2, CNAME: 5, SOA: 6, PTR: 12, MX: 15, TXT: 16, AAAA: 28, SRV: 33, HTTPS: 65 };
const RCODES = { NOERROR: 0, FORMERR: 1, SERVFAIL: 2, NXDOMAIN: 3, NOTIMP: 4, REFUSED: 5 };
const EXAMPLE_ANSWERS = new Map([
  [TYPES.A, ['192.0.2.1']],
  [TYPES.AAAA, ['2001:db8::1']],
]);
const POINTER_TO_QUESTION = [0xc0, 12];
const CLASS_INTERNET = u16(1);

const enum Flag {
  Response = 0x8000,
  Truncated = 0x0200,
  RecursionDesired = 0x0100,
  RecursionAvailable = 0x0080,
}

export interface DnsOptions {
  /** Default 1. */
  readonly id?: number;
  /** Default A. */
  readonly type?: keyof typeof TYPES | number;
}

export interface DnsResponseOptions extends DnsOptions {
  readonly rcode?: keyof typeof RCODES | number;
  /** By default one address, if the question asks for one and there is no error. */
  readonly addresses?: readonly string[];
  /** CNAMEs that lead from the question to the addresses. */
  readonly aliases?: readonly string[];
  /** In seconds. Default 300. */
  readonly ttl?: number;
  readonly truncated?: boolean;
}

const typeOf = ({ type = 'A' }: DnsOptions): number => (typeof type === 'number' ? type : TYPES[type]);

function encodeName(name: string): Buffer {
  const labels = name.split('.').filter(Boolean);
  return bytes(labels.map((label) => String.fromCharCode(label.length) + label).join(''), [0]);
}

function message(name: string, options: DnsOptions, flags: number, answers: Buffer[]): Buffer {
  return bytes(
    [options.id ?? 1, flags | Flag.RecursionDesired, 1, answers.length, 0, 0].flatMap(u16),
    encodeName(name),
    [...u16(typeOf(options)), ...CLASS_INTERNET],
    ...answers,
  );
}

function answersOf(addresses: readonly string[], { aliases = [], ttl = 300 }: DnsResponseOptions): Buffer[] {
  const owners: Data[] = [POINTER_TO_QUESTION, ...aliases.map(encodeName)];
  const record = (owner: Data, type: number, data: Data): Buffer =>
    bytes(owner, u16(type), CLASS_INTERNET, u32(ttl), sized(u16, data));
  return [
    ...aliases.map((_, at) => record(owners[at], TYPES.CNAME, owners[at + 1])),
    ...addresses
      .map((address) => new Host(address))
      .map((host) => record(owners[aliases.length], host.isV4 ? TYPES.A : TYPES.AAAA, host.address)),
  ];
}

export function dnsQuery(name: string = 'example.com', options: DnsOptions = {}): Buffer {
  return message(name, options, 0, []);
}

export function dnsResponse(name: string = 'example.com', options: DnsResponseOptions = {}): Buffer {
  const { rcode = 0, truncated = false } = options;
  const code = typeof rcode === 'number' ? rcode : RCODES[rcode];
  const addresses = options.addresses ?? (code === 0 ? EXAMPLE_ANSWERS.get(typeOf(options)) : undefined);
  const flags = Flag.Response | Flag.RecursionAvailable | (truncated ? Flag.Truncated : 0) | code;
  return message(name, options, flags, answersOf(addresses ?? [], options));
}

/** Messages as TCP carries them, each after its length. */
export function dnsOverTcp(...messages: Data[]): Buffer {
  return bytes(...messages.map((one) => sized(u16, one)));
}
