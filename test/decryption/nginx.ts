import { dirname } from 'node:path';
import { tempFile } from '../support/processes';
import { serverCertificate } from './sessions';

/** The arguments for an nginx with these `server` blocks' own directives. */
export async function nginxArguments(...servers: string[]) {
  const { keyFile, certFile } = await serverCertificate();
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path tmp;`);
  const shared = `location / { return 200 'fine'; } location /fail { return 503; }`;
  const config = tempFile(
    'nginx.conf',
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
     http {
       access_log off; ${paths.join(' ')}
       ssl_protocols TLSv1.2 TLSv1.3; ssl_certificate ${certFile}; ssl_certificate_key ${keyFile};
       ${servers.map((server) => `server { ${server} ${shared} }`).join('\n')}
     }`,
  );
  return ['-e', 'stderr', '-p', dirname(config), '-c', config];
}
