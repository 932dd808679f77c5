/** The labels of a key log that TLS over TCP is decrypted with. */
export const SECRET_LABELS = [
  'CLIENT_RANDOM',
  'CLIENT_EARLY_TRAFFIC_SECRET',
  'CLIENT_HANDSHAKE_TRAFFIC_SECRET',
  'SERVER_HANDSHAKE_TRAFFIC_SECRET',
  'CLIENT_TRAFFIC_SECRET_0',
  'SERVER_TRAFFIC_SECRET_0',
] as const;

export type SecretLabel = (typeof SECRET_LABELS)[number];

/** One line of a key log. Bytes are held as Latin-1 strings, which take far less memory than buffers. */
export interface TlsSecret {
  readonly label: SecretLabel;
  /** The random of the ClientHello, which names the handshake. */
  readonly clientRandom: string;
  readonly value: string;
}
