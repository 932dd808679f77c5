import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hashSync } from 'bcryptjs';
import { stringify } from 'yaml';
import { PasswordChecker } from '../../src/web/security/password-checker';
import { loadWebConfig } from '../../src/web/security/web-config';
import { sampleProbe } from '../metrics/sample-probe';
import { describeWithPeers, testWithPeers } from '../support/peers';
import { output, pollUntil, tempFile } from '../support/processes';
import { type Certificates, issue, issueAll } from './certificates';
import { ask } from './client';

/** With the prefix that htpasswd writes. */
const hashOf = (password: string) => hashSync(password, 4).replace(/^\$2b/, '$2y');
const fileOf = (config: object) => tempFile('web.yml', stringify(config));

async function serveWith(config: object) {
  const probe = sampleProbe();
  const webConfigFile = fileOf(config);
  return { ...(await probe.serve({ webConfigFile })), log: probe.log, webConfigFile };
}

test('every route needs the password', async () => {
  const { url } = await serveWith({ basic_auth_users: { alice: hashOf('pa:ß') } });
  for (const path of ['/', '/metrics', '/-/healthy', '/-/ready', '/-/reload', '/api/v1/absent']) {
    const { status, headers } = await ask(url + path);
    expect([status, headers['www-authenticate']]).toEqual([401, expect.stringMatching(/^Basic /)]);
  }
  for (const auth of ['alice:wrong', 'alice:', 'bob:pa:ß', 'constructor:pa:ß', 'alice']) {
    expect((await ask(`${url}/metrics`, { auth })).status).toBe(401);
  }
  expect((await ask(`${url}/metrics`, { auth: 'alice:pa:ß' })).status).toBe(200);
});

testWithPeers(['promtool'], 'a header takes a number, as in the toolkit', async () => {
  const headers = { 'X-XSS-Protection': 1 };
  const { url, webConfigFile } = await serveWith({ http_server_config: { headers } });
  expect(await output('promtool', ['check', 'web-config', webConfigFile])).not.toContain('FAILED');
  expect((await ask(`${url}/metrics`)).headers['x-xss-protection']).toBe('1');
});

test.each([
  [{ interval: 0, burst: 0 }, 200],
  [{ burst: 0 }, 200],
  [{ interval: '1s', burst: 0 }, 429],
])('as in the toolkit, a rate_limit of %j answers %d', async (rate_limit, status) => {
  const { url } = await serveWith({ rate_limit });
  expect((await ask(`${url}/metrics`)).status).toBe(status);
});

test('a checked password stays cheap while guesses are turned away', async () => {
  const checker = new PasswordChecker();
  const hash = hashOf('right');
  expect(await checker.check('alice', 'right', hash)).toBe(true);
  const guesses = Array.from({ length: 20 }, (_, guess) => checker.check('alice', `guess ${guess}`, hash));
  expect(checker.check('alice', 'right', hash)).toBe(true);
  expect(await Promise.all(guesses)).toEqual([...Array(16).fill(false), ...Array(4).fill(undefined)]);
});

test('a changed password applies while running, but an emptied file does not open the door', async () => {
  const { url, log, webConfigFile } = await serveWith({ basic_auth_users: { alice: hashOf('old') } });
  expect((await ask(`${url}/metrics`, { auth: 'alice:old' })).status).toBe(200);
  writeFileSync(webConfigFile, stringify({ basic_auth_users: { alice: hashOf('new') } }));
  await pollUntil(async () => (await ask(`${url}/metrics`, { auth: 'alice:old' })).status === 401);
  writeFileSync(webConfigFile, '');
  await pollUntil(() => log.at(-1)!.includes('removing the last user needs a restart'));
  expect((await ask(`${url}/metrics`)).status).toBe(401);
  expect((await ask(`${url}/metrics`, { auth: 'alice:new' })).text).toContain(
    'rmon_web_config_last_reload_successful 0',
  );
});

test('extra headers and the rate limit apply', async () => {
  const { url } = await serveWith({
    http_server_config: { http2: false, headers: { 'X-Frame-Options': 'deny' } },
    rate_limit: { interval: '1h', burst: 2 },
  });
  const answers = [await ask(`${url}/metrics`), await ask(`${url}/metrics`), await ask(`${url}/metrics`)];
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 429]);
  expect(answers[0].headers['x-frame-options']).toBe('deny');
});

test.each([
  [{ basic_auth_user: {} }, 'did you mean basic_auth_users?'],
  [{ basic_auth_users: { alice: 'plain' } }, 'web.yml:2: basic_auth_users.alice: expected a bcrypt hash'],
  [{ basic_auth_users: { alice: null } }, 'alice: has no value'],
  [{ http_server_config: { http2: true } }, 'HTTP/2 is not supported'],
  [{ tls_server_config: { min_version: 'TLS10' } }, 'expected TLS12 or TLS13'],
  [{ tls_server_config: { cipher_suites: ['TLS_RSA_WITH_RC4_128_SHA'] } }, 'not supported'],
  [{ tls_server_config: { cert_file: 'absent.pem' } }, 'absent.pem: no such file'],
  [{ tls_server_config: { cert: 'a', key: 'b' } }, 'cert: holds no PEM certificate'],
])('%j is refused', async (config, message) => {
  await expect(loadWebConfig(fileOf(config))).rejects.toThrow(message);
});

describeWithPeers(['openssl'], 'TLS', () => {
  let pki: Certificates;
  beforeAll(async () => (pki = await issueAll()));

  const tls = (more: object = {}) => ({
    tls_server_config: { cert_file: pki.server.certFile, key_file: pki.server.keyFile, ...more },
  });
  const gets = (url: string, options: object = {}) =>
    ask(`${url}/metrics`, { ca: pki.authority.cert, ...options }).then(
      ({ status }) => status === 200,
      () => false,
    );

  test.each([
    ['RequestClientCert', [true, true, true]],
    ['RequireAnyClientCert', [false, true, true]],
    ['RequireClientCert', [false, true, true]],
    ['VerifyClientCertIfGiven', [true, false, true]],
    ['RequireAndVerifyClientCert', [false, false, true]],
  ])('%s admits no certificate, a stranger and a client: %j', async (type, admitted) => {
    const { url } = await serveWith(tls({ client_auth_type: type, client_ca: pki.authority.cert }));
    expect(await Promise.all([{}, pki.stranger, pki.client].map((client) => gets(url, client)))).toEqual(
      admitted,
    );
  });

  test('client_allowed_sans narrows the clients of one authority', async () => {
    const { url } = await serveWith(
      tls({
        client_auth_type: 'RequireAndVerifyClientCert',
        client_ca_file: pki.authority.certFile,
        client_allowed_sans: ['scraper'],
      }),
    );
    expect([await gets(url, pki.client), await gets(url, pki.server)]).toEqual([true, false]);
  });

  test('versions, cipher suites and curves are held to', async () => {
    const suites = ['TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256', 'TLS_ECDHE_RSA_WITH_AES_256_CBC_SHA'];
    const { url } = await serveWith(tls({ cipher_suites: suites, curve_preferences: ['CurveP256'] }));
    const old = { maxVersion: 'TLSv1.2' };
    expect([await gets(url), await gets(url, old)]).toEqual([true, true]);
    expect(await gets(url, { ...old, ciphers: 'ECDHE-ECDSA-AES128-GCM-SHA256' })).toBe(false);
    expect(await gets(url, { ecdhCurve: 'X25519' })).toBe(false);
    expect(await gets((await serveWith(tls({ min_version: 'TLS13' }))).url, old)).toBe(false);
  });

  test('a renewed certificate is served without a restart, once its key has arrived too', async () => {
    const webConfigFile = fileOf(tls({ cert_file: 'cert.pem', key_file: 'key.pem' }));
    const write = (name: string, pem: string) => writeFileSync(join(dirname(webConfigFile), name), pem);
    write('cert.pem', pki.server.cert);
    write('key.pem', pki.server.key);
    const { serve, log } = sampleProbe();
    const { url } = await serve({ webConfigFile });
    const renewed = await issue('renewed');

    write('cert.pem', renewed.cert);
    await pollUntil(() => log.at(-1)?.includes("key_file: is not the certificate's key"));
    expect(await gets(url)).toBe(true);
    write('key.pem', renewed.key);
    await pollUntil(() => gets(url, { ca: renewed.cert }));
  });

  test.each([
    [{ client_auth_type: 'RequireAndVerifyClientCert' }, 'needs client_ca_file'],
    [{ client_ca: 'a', client_auth_type: '' }, 'has no effect without a client_auth_type'],
    [{ client_ca: 'a' }, 'has no effect without a client_auth_type'],
    [{ client_allowed_sans: ['a'] }, 'needs a client_auth_type that requires a certificate'],
    [{ cert: 'a' }, 'cannot be set together with cert_file'],
  ])('%j is refused', async (more, message) => {
    await expect(loadWebConfig(fileOf(tls(more)))).rejects.toThrow(message);
  });
});
