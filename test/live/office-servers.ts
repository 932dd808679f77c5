// Real file, directory and login servers, each with its state in a temporary folder.
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Namespace } from '../support/namespace';
import { output, type Process, tempFile, tempFolder } from '../support/processes';
import { listening } from './protocols-support';

export const PASSWORD = 'test-password';

function listeningOnUdp(namespace: Namespace, server: Process, port: number) {
  return server.waitUntil(() => namespace.output('ss', ['-Hlun', `sport = ${port}`]).then(Boolean));
}

/** A folder that holds `a.txt`. */
function sharedFolder() {
  const folder = tempFolder();
  chmodSync(folder, 0o777);
  writeFileSync(join(folder, 'a.txt'), 'text');
  return folder;
}

/** It shares `files` with the user root. Returns the options that its clients need. */
export async function startSamba(namespace: Namespace) {
  const state = tempFolder();
  const folders = ['private dir', 'lock directory', 'state directory', 'cache directory', 'pid directory'];
  const config = tempFile(
    'smb.conf',
    `[global]
     ${folders.map((name) => `${name} = ${state}`).join('\n')}
     ncalrpc dir = ${state}/rpc
     load printers = no
     host msdfs = no
     [files]
     path = ${sharedFolder()}
     read only = no`,
  );
  await output('smbpasswd', ['-c', config, '-s', '-a', 'root'], { input: `${PASSWORD}\n${PASSWORD}\n` });
  // It would take the socket that Node gives it as input for a client.
  const smbd = namespace.start('sh', [
    '-c',
    `exec smbd -F --no-process-group --debug-stdout -s ${config} </dev/null`,
  ]);
  await listening(namespace, smbd, 445);
  return ['-s', config];
}

/** It exports an empty `/files` from memory, in versions 3 and 4. Its mount service is on port 20048. */
export async function startGanesha(namespace: Namespace) {
  const state = tempFolder();
  const config = tempFile(
    'ganesha.conf',
    `NFS_CORE_PARAM { Protocols = 3, 4; MNT_Port = 20048; Enable_NLM = false; Enable_RQUOTA = false; Bind_addr = 0.0.0.0; }
     NFSV4 { Graceless = true; RecoveryRoot = ${state}; Only_Numeric_Owners = true; }
     NFS_KRB5 { Active_krb5 = false; }
     EXPORT {
       Export_Id = 1; Path = /files; Pseudo = /files; Access_Type = RW; Squash = None; SecType = sys;
       FSAL { Name = MEM; }
     }`,
  );
  // It must register with a portmapper, whose socket is kept apart from the machine's in a /run of its own.
  const script = `mount -t tmpfs none /run; mkdir /run/rpcbind; rpcbind -f & trap 'kill -9 $(jobs -p)' EXIT
    until rpcinfo -p 127.0.0.1 >/dev/null; do sleep 0.05; done
    ganesha.nfsd -F -L STDERR -f ${config} -p ${state}/pid & wait`;
  await namespace
    .start('unshare', ['--mount', 'bash', '-ec', script])
    .waitForOutput(/NFS SERVER INITIALIZED/);
}

/** Its suffix is `dc=test`. A search of `cn=busy,ou=codes` is refused, and one of `cn=slow,ou=codes` takes a second. */
export async function startSlapd(
  namespace: Namespace,
  address: string,
  tls: { keyFile: string; certFile: string },
) {
  const config = tempFile(
    'slapd.conf',
    [
      'include /etc/ldap/schema/core.schema',
      ...['back_mdb', 'retcode', 'syncprov'].map((name) => `moduleload /usr/lib/ldap/${name}.so`),
      `TLSCertificateFile ${tls.certFile}`,
      `TLSCertificateKeyFile ${tls.keyFile}`,
      `sasl-host ${address}`,
      'authz-regexp uid=bob,.* cn=bob,dc=test',
      'database mdb',
      'suffix dc=test',
      'rootdn cn=admin,dc=test',
      `rootpw ${PASSWORD}`,
      `directory ${tempFolder()}`,
      'dbnosync',
      'overlay syncprov',
      'overlay retcode',
      'retcode-parent ou=codes,dc=test',
      'retcode-item cn=busy 51',
      'retcode-item cn=slow 0 sleeptime=1',
      '',
    ].join('\n'),
  );
  await listening(namespace, namespace.start('slapd', ['-d', '0', '-f', config, '-h', 'ldap:///']), 389);
}

/** It knows `bob`, who must pre-authenticate, and `host/files`. Returns a client's environment for each transport. */
export async function startKdc(namespace: Namespace, address: string) {
  const state = tempFolder();
  const environment = (longestDatagram: number) => {
    const config = tempFile(
      'krb5.conf',
      `[libdefaults]
       default_realm = TEST
       udp_preference_limit = ${longestDatagram}
       dns_lookup_kdc = false
       [realms]
       TEST = {
         kdc = ${address}
         database_name = ${state}/principals
         key_stash_file = ${state}/stash
       }`,
    );
    return { KRB5_CONFIG: config, KRB5_KDC_PROFILE: config, KRB5CCNAME: join(state, 'tickets') };
  };
  const env = environment(4096);
  await output('kdb5_util', ['create', '-s', '-P', PASSWORD], { env });
  await output('kadmin.local', [], {
    env,
    input: `addprinc -pw ${PASSWORD} +requires_preauth bob\naddprinc -randkey host/files\n`,
  });
  await listening(namespace, namespace.start('krb5kdc', ['-n'], { env }), 88);
  return { udp: env, tcp: environment(1) };
}

/** It accepts `bob`, and rejects anyone else after a second. PASSWORD is its shared secret. */
export async function startFreeRadius(namespace: Namespace) {
  const folder = tempFolder();
  mkdirSync(join(folder, 'run'));
  writeFileSync(
    join(folder, 'radiusd.conf'),
    `run_dir = ${folder}/run
     logdir = ${folder}
     libdir = /usr/lib/freeradius
     security {
       reject_delay = 1
     }
     client test {
       ipaddr = 10.0.0.0/8
       secret = ${PASSWORD}
     }
     modules {
       always ok {
         rcode = ok
       }
     }
     server default {
       ${['auth', 'acct'].map((type, at) => `listen {\ntype = ${type}\nipaddr = *\nport = ${1812 + at}\n}`).join('\n')}
       authorize {
         if (&User-Name == "bob") {
           update control {
             &Auth-Type := Accept
           }
         }
       }
       accounting {
         ok
       }
     }
    `,
  );
  await listeningOnUdp(namespace, namespace.start('freeradius', ['-f', '-l', 'stdout', '-d', folder]), 1813);
}
