/** The cipher suites that can be decrypted. Their key exchange makes no difference. */
export interface Suite {
  readonly cipher: 'aes-128-gcm' | 'aes-256-gcm' | 'chacha20-poly1305';
  readonly keyLength: number;
  readonly hash: 'sha256' | 'sha384';
}

const AES_128: Suite = { cipher: 'aes-128-gcm', keyLength: 16, hash: 'sha256' };
const AES_256: Suite = { cipher: 'aes-256-gcm', keyLength: 32, hash: 'sha384' };
const CHACHA20: Suite = { cipher: 'chacha20-poly1305', keyLength: 32, hash: 'sha256' };

export const SUITES: readonly Suite[] = [AES_128, AES_256, CHACHA20];

/** Ranges of IANA's numbers in which the two sizes of AES-GCM take turns, the smaller first. */
const GCM_RANGES = [
  [0x009c, 0x00ad],
  [0x1301, 0x1302],
  [0xc02b, 0xc032],
  [0xd001, 0xd002],
];

export function suiteOf(id: number): Suite | undefined {
  if (id === 0x1303 || (id >= 0xcca8 && id <= 0xccae)) return CHACHA20;
  const range = GCM_RANGES.find(([first, last]) => id >= first && id <= last);
  return range && ((id - range[0]) % 2 === 0 ? AES_128 : AES_256);
}
