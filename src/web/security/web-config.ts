import { X509Certificate } from 'node:crypto';
import { dirname, resolve } from 'node:path';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { isDeepStrictEqual } from 'node:util';
import { loadConfig } from '../../config/load';
import { readText } from '../../config/loader/read-text';
import { messageOf, type UserError } from '../../util/errors';
import { CLIENT_POLICIES } from './client-certificates';
import { type TlsConfig, type WebConfig, webConfigSchema } from './schema';

export interface WebSettings {
  readonly config: WebConfig;
  /** With the contents of the files that the configuration names. Undefined for plain HTTP. */
  readonly tls: SecureContextOptions | undefined;
}

type Fault = (key: keyof TlsConfig, message: string) => UserError;

async function readTls(tls: TlsConfig, folder: string, fault: Fault): Promise<SecureContextOptions> {
  async function pem(key: 'cert' | 'key' | 'client_ca'): Promise<string | undefined> {
    const file = tls[`${key}_file`];
    if (!file) return tls[key] || undefined;
    if (tls[key]) throw fault(key, `cannot be set together with ${key}_file`);
    return readText(resolve(folder, file)).catch((error: unknown) => {
      throw fault(`${key}_file`, messageOf(error));
    });
  }
  return {
    cert: await pem('cert'),
    key: await pem('key'),
    ca: await pem('client_ca'),
    minVersion: tls.min_version,
    maxVersion: tls.max_version,
    ciphers: tls.cipher_suites.join(':') || undefined,
    ecdhCurve: tls.curve_preferences.join(':') || undefined,
    honorCipherOrder: tls.prefer_server_cipher_suites,
  };
}

function checkTls(tls: TlsConfig, options: SecureContextOptions, fault: Fault): void {
  const attempt = (key: keyof TlsConfig, message: string, action: () => unknown): void => {
    try {
      action();
    } catch {
      throw fault(key, message);
    }
  };
  const keyOf = (name: 'cert' | 'key' | 'client_ca'): keyof TlsConfig => (tls[name] ? name : `${name}_file`);
  const { cert, key, ca } = options;
  const policy = CLIENT_POLICIES[tls.client_auth_type];
  if (!cert) throw fault('cert_file', 'a certificate is required');
  if (!key) throw fault('key_file', 'a private key is required');
  if (tls.min_version > tls.max_version) throw fault('min_version', 'is above max_version');
  if (policy.verified && !ca) throw fault('client_auth_type', 'needs client_ca_file to verify against');
  if (ca && !policy.requested) throw fault(keyOf('client_ca'), 'has no effect without a client_auth_type');
  if (tls.client_allowed_sans && !policy.required) {
    throw fault('client_allowed_sans', 'needs a client_auth_type that requires a certificate');
  }
  attempt(keyOf('cert'), 'holds no PEM certificate', () => new X509Certificate(cert as string));
  if (ca) attempt(keyOf('client_ca'), 'holds no PEM certificate', () => new X509Certificate(ca as string));
  attempt(keyOf('key'), "is not the certificate's key, in PEM without a passphrase", () =>
    createSecureContext(options),
  );
}

/** Reads and checks the file and all that it names. Returns `known` itself when nothing has changed. */
export async function loadWebConfig(path: string, known?: WebSettings): Promise<WebSettings> {
  const { config, errorAt } = await loadConfig(webConfigSchema, path);
  const section = config.tls_server_config;
  const fault: Fault = (key, message) => errorAt(['tls_server_config', key], message);
  const settings = { config, tls: section && (await readTls(section, dirname(path), fault)) };
  if (known && isDeepStrictEqual(settings, known)) return known;
  if (section && settings.tls) checkTls(section, settings.tls, fault);
  return settings;
}
