import { dirname } from 'node:path';
import { describeWithPeers } from '../support/peers';
import { tempFile } from '../support/processes';
import { issue } from '../web/certificates';
import { expectMeasured, listening, THINK_SECONDS, THINKING_HANDLER, watchedLink } from './protocols-support';

const PORTS = { nginxTls: 443, nginxH2c: 80, nodeTls: 9443, nodeH2c: 9080, grpc: 9051, backend: 9000 };

const GRPC = `
  const grpc = require(${JSON.stringify(require.resolve('@grpc/grpc-js'))});
  const same = (bytes) => bytes;`;

const nodeServers = (key: string, certificate: string) => `${GRPC}
  const { readFileSync } = require('node:fs');
  const handler = ${THINKING_HANDLER};
  const credentials = { key: readFileSync('${key}'), cert: readFileSync('${certificate}'), allowHTTP1: true };
  require('node:http').createServer(handler).listen(${PORTS.backend}, '127.0.0.1');
  require('node:http2').createSecureServer(credentials, handler).listen(${PORTS.nodeTls});
  require('node:http2').createServer(handler).listen(${PORTS.nodeH2c});
  const server = new grpc.Server();
  server.register('/Test/Ask', ({ request }, reply) => {
    const response = { end: () => reply(response.statusCode === 200 ? null : { code: 14 }, request) };
    handler({ url: request.toString() }, response);
  }, same, same, 'unary');
  server.bindAsync('0.0.0.0:${PORTS.grpc}', grpc.ServerCredentials.createInsecure(), () => {});`;

const grpcClient = (address: string, words: string[]) => `${GRPC}
  const options = { 'grpc.enable_http_proxy': 0, 'grpc.service_config_disable_resolution': 1 };
  const client = new grpc.Client('ipv4:${address}:${PORTS.grpc}', grpc.credentials.createInsecure(), options);
  const ask = ([word, ...rest]) =>
    word ? client.makeUnaryRequest('/Test/Ask', same, same, Buffer.from(word), () => ask(rest)) : client.close();
  ask(${JSON.stringify(words)});`;

function nginxConfig(key: string, certificate: string) {
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path tmp;`);
  return `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
    http {
      access_log off; ${paths.join(' ')}
      server {
        listen ${PORTS.nginxH2c} http2; listen ${PORTS.nginxTls} ssl http2;
        ssl_protocols TLSv1.2 TLSv1.3; ssl_certificate ${certificate}; ssl_certificate_key ${key};
        location / { proxy_pass http://127.0.0.1:${PORTS.backend}; }
        location /fast { return 200 '${'x'.repeat(100)}'; }
      }
    }`;
}

describeWithPeers(['root', 'libpcap', 'nginx', 'curl', 'nghttp', 'openssl'], 'real web servers', () => {
  let link: Awaited<ReturnType<typeof watchedLink>>;
  const thinking = (responses: number, failed = 0) => ({
    responses,
    failed,
    seconds: responses * THINK_SECONDS,
  });
  const curl = (options: string, port: number, path: string) =>
    link.client.output('curl', [
      ...`-sSk --noproxy * ${options}`.split(' '),
      `https://${link.address}:${port}${path}`,
    ]);

  beforeAll(async () => {
    const [{ keyFile: key, certFile: certificate }] = await Promise.all([
      issue('server.test'),
      watchedLink().then((made) => (link = made)),
    ]);
    const { server } = link;
    const config = tempFile('nginx.conf', nginxConfig(key, certificate));
    const nginx = server.start('nginx', ['-e', 'stderr', '-p', dirname(config), '-c', config]);
    await listening(
      server,
      server.start(process.execPath, ['-e', nodeServers(key, certificate)]),
      PORTS.grpc,
    );
    await listening(server, nginx, PORTS.nginxTls);
  });

  describe.each(['nginxTls', 'nodeTls'] as const)('%s', (name) => {
    test.each([
      '--http1.1 --tlsv1.3',
      '--http2 --tlsv1.3',
      '--http1.1 --tls-max 1.2',
      '--http2 --tls-max 1.2',
      '--http1.1 --tlsv1.3 -HConnection:close', // Each connection after the first is resumed.
    ])('curl %s', (options) =>
      expectMeasured(link.exporter, 'tls', thinking(3), () => curl(options, PORTS[name], '/page[1-3]')),
    );
  });

  test.each(['--http1.1', '--http2'])('responses as prompt as tickets, %s', (version) =>
    expectMeasured(link.exporter, 'tls', { responses: 5, failed: 0, seconds: 0 }, () =>
      curl(version, PORTS.nginxTls, '/fast[1-5]'),
    ),
  );

  test.each(['nginxH2c', 'nodeH2c'] as const)('%s counts each stream', async (name) => {
    const urls = ['a', 'b', 'fail', 'c'].map((path) => `http://${link.address}:${PORTS[name]}/${path}`);
    const caused = { ...thinking(4, 1), concurrent: 4 };
    await expectMeasured(link.exporter, 'http2', caused, () => link.client.output('nghttp', urls));
  });

  test('gRPC fails by its status', () =>
    expectMeasured(link.exporter, 'http2', thinking(5, 2), () =>
      link.client.output(process.execPath, ['-e', grpcClient(link.address, ['a', 'fail', 'b', 'fail', 'c'])]),
    ));
});
