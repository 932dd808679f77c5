/** Why a TLS connection is measured by encrypted turns, though there are keys. It becomes the `reason` label. */
export const FALLBACK_REASONS = ['no_key', 'unsupported_cipher', 'lost_record', 'wrong_key'] as const;

export type FallbackReason = (typeof FALLBACK_REASONS)[number];

/** TLS connections. One that falls back after some of it was decrypted counts as both. */
export type DecryptionCounts = Record<'decrypted' | FallbackReason, number>;

export function noDecryptions(): DecryptionCounts {
  return { decrypted: 0, no_key: 0, unsupported_cipher: 0, lost_record: 0, wrong_key: 0 };
}

/** Undefined if no meter has been given keys. */
export function sumOfDecryptions(
  all: readonly (DecryptionCounts | undefined)[],
): DecryptionCounts | undefined {
  let sum: DecryptionCounts | undefined;
  for (const counts of all.filter((each) => each !== undefined)) {
    sum ??= noDecryptions();
    for (const key of ['decrypted', ...FALLBACK_REASONS] as const) sum[key] += counts[key];
  }
  return sum;
}
