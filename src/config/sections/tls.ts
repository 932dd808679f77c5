import { z } from 'zod';

export const tlsSection = z
  .strictObject({
    keylog_file: z
      .string()
      .min(1)
      .optional()
      .describe(
        'TLS secrets in the SSLKEYLOGFILE format, to decrypt with. The file is followed as it grows.',
      ),
    max_handshakes: z
      .int()
      .min(1)
      .max(4_000_000)
      .default(65_536)
      .describe('Handshakes whose secrets each worker keeps. The oldest make room.'),
  })
  .prefault({});

export type TlsConfig = z.output<typeof tlsSection>;
