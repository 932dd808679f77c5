import { getCiphers } from 'node:tls';
import { z } from 'zod';
import { headerValue } from '../../config/header-values';
import { duration } from '../../config/values';

const BCRYPT_HASH = /^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z0-9]{53}$/;
const VERSIONS = { TLS12: 'TLSv1.2', TLS13: 'TLSv1.3' } as const;
const CURVES = { CurveP256: 'P-256', CurveP384: 'P-384', CurveP521: 'P-521', X25519: 'X25519' } as const;
/** Other spellings that the toolkit takes. */
const CLIENT_AUTH_ALIASES = new Map<unknown, string>([
  ['', 'NoClientCert'],
  ['RequireClientCert', 'RequireAnyClientCert'],
]);

/** One of the table's keys, read as its value. */
function translated<Table extends Record<string, string>>(
  table: Table,
): z.ZodType<Table[keyof Table], string> {
  return z.enum(Object.keys(table)).transform((name) => table[name as keyof Table]);
}

/** From the registered name of a cipher suite to OpenSSL's. They agree for TLS 1.3. */
function opensslName(suite: string): string {
  if (!suite.includes('_WITH_')) return suite;
  return suite
    .replace(/^TLS_(RSA_)?|WITH_|CBC_|(?<=POLY1305)_SHA256/g, '')
    .replace('AES_', 'AES')
    .replaceAll('_', '-');
}

const cipherSuite = z
  .string()
  .transform(opensslName)
  .refine((name) => getCiphers().includes(name.toLowerCase()), 'this cipher suite is not supported');

const tlsSection = z.strictObject({
  cert: z.string().optional(),
  cert_file: z.string().optional(),
  key: z.string().optional(),
  key_file: z.string().optional(),
  client_ca: z.string().optional(),
  client_ca_file: z.string().optional(),
  client_auth_type: z.preprocess(
    (type) => CLIENT_AUTH_ALIASES.get(type) ?? type,
    z
      .enum([
        'NoClientCert',
        'RequestClientCert',
        'RequireAnyClientCert',
        'VerifyClientCertIfGiven',
        'RequireAndVerifyClientCert',
      ])
      .default('NoClientCert'),
  ),
  client_allowed_sans: z.array(z.string().min(1)).min(1).optional(),
  min_version: translated(VERSIONS).prefault('TLS12'),
  max_version: translated(VERSIONS).prefault('TLS13'),
  cipher_suites: z.array(cipherSuite).default([]),
  prefer_server_cipher_suites: z.boolean().default(true),
  curve_preferences: z.array(translated(CURVES)).default([]),
});

/** The toolkit reads a number as text, as in `X-XSS-Protection: 1`. */
const headerText = z.preprocess((value) => (typeof value === 'number' ? String(value) : value), headerValue);

const headersSection = z
  .strictObject({
    'Content-Security-Policy': headerText,
    'Strict-Transport-Security': headerText,
    'X-Content-Type-Options': z.enum(['nosniff', '']),
    'X-Frame-Options': z.string().regex(/^(deny|sameorigin|)$/i, 'expected deny or sameorigin'),
    'X-XSS-Protection': headerText,
  })
  .partial();

/** The web configuration of the Prometheus exporter toolkit. */
export const webConfigSchema = z.strictObject({
  tls_server_config: tlsSection.optional(),
  http_server_config: z
    .strictObject({
      http2: z.literal(false, 'HTTP/2 is not supported; set false or remove the key').optional(),
      headers: headersSection.default({}),
    })
    .prefault({}),
  basic_auth_users: z
    .record(
      z.string().regex(/^[^:]+$/, 'a user name cannot hold a colon'),
      z.string().regex(BCRYPT_HASH, 'expected a bcrypt hash, as made by htpasswd -nB'),
    )
    .default({}),
  rate_limit: z
    .strictObject({
      interval: z.union([z.literal(0), duration('0s', '1h')]).default(0),
      burst: z.int().min(0).default(1),
    })
    .optional(),
});

export type WebConfig = z.output<typeof webConfigSchema>;
export type TlsConfig = z.output<typeof tlsSection>;
