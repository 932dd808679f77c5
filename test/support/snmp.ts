import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT, serve } from './exporter';
import type { Namespace } from './namespace';
import { freePort, run, startProcess, tempFolder } from './processes';

export const SNMP_TOOLS = ['snmpget', 'snmpwalk', 'snmpset'];
/** The options that make Net-SNMP's tools load our modules. */
export const WITH_NAMES = ['-M', join(PROJECT_ROOT, 'mibs'), '-m', 'ALL'];

/** Keeps the tools from reading or writing the machine's own settings. */
function isolated() {
  const folder = tempFolder();
  return { env: { SNMPCONFPATH: folder, SNMP_PERSISTENT_DIR: folder, MIBS: '' } };
}

export const v1 = (community: string) => ['-v1', '-c', community];
export const v2c = (community: string) => ['-v2c', '-c', community];

export function v3(
  user: string,
  authPassword: string,
  privacyPassword?: string,
  auth = 'SHA-256',
  cipher = 'AES',
) {
  const level = privacyPassword
    ? ['-l', 'authPriv', '-x', cipher, '-X', privacyPassword]
    : ['-l', 'authNoPriv'];
  return ['-v3', '-u', user, '-a', auth, '-A', authPassword, ...level];
}

/** Net-SNMP's tools, aimed at one agent with one set of credentials. */
export class SnmpTools {
  private readonly environment = isolated();

  constructor(
    readonly address: string,
    private readonly options: string[],
    private readonly namespace?: Namespace,
  ) {}

  as(credentials: string[]) {
    return new SnmpTools(
      this.address,
      [...credentials, ...(this.options.includes('-M') ? WITH_NAMES : [])],
      this.namespace,
    );
  }

  /** Arguments that start with a dash are options, so give each one's value with it, as in -Cr5. */
  run(tool: string, ...args: string[]) {
    const firstOperand = args.findIndex((arg) => !arg.startsWith('-'));
    const options = firstOperand < 0 ? args : args.slice(0, firstOperand);
    const target = this.address.startsWith('[') ? `udp6:${this.address}` : this.address;
    return run(tool, ['-t10', '-r0', ...this.options, ...options, target, ...args.slice(options.length)], {
      ...this.environment,
      prefix: this.namespace?.prefix,
    });
  }

  /** The output of a tool that must succeed, as name → value. */
  async values(tool: string, ...args: string[]) {
    const { code, stdout, stderr } = await this.run(tool, '-OQstU', ...args);
    if (code !== 0) throw new Error(`${tool} ${args.join(' ')} ended with ${code}:\n${stdout}${stderr}`);
    const pairs = [...stdout.matchAll(/^(\S+) = ?(.*)$/gm)].filter(
      ([, , value]) => !value.startsWith('No more'),
    );
    return Object.fromEntries(pairs.map(([, name, value]) => [name, value]));
  }

  async get(name: string) {
    return Object.values(await this.values('snmpget', name))[0];
  }

  walk(name: string) {
    return this.values('snmpwalk', name);
  }

  /** Takes snmpset's triples of name, type and value. Gives "noError" or the error status. */
  async set(...triples: (string | number)[]) {
    const { code, stderr } = await this.run('snmpset', '-Ir', ...triples.map(String));
    return code === 0 ? 'noError' : (/Reason: \(?(\w+)/.exec(stderr)?.[1] ?? stderr);
  }
}

/** Starts the program with an agent. `snmp` may write, and knows the names in mibs/. */
export async function serveWithAgent(
  args: string[],
  config: Record<string, unknown> = {},
  options: Parameters<typeof serve>[1] = {},
) {
  const agent = {
    listen: '127.0.0.1:0',
    communities: [{ name: 'admin', access: 'write' }],
    ...(config.snmp as object),
  };
  const exporter = await serve(args, { ...options, config: { ...config, snmp: agent } });
  const [, address] = await exporter.process.waitForOutput(/SNMP agent on udp ([\w.:[\]]+:\d+)\D/);
  return { exporter, snmp: new SnmpTools(address, [...v2c('admin'), ...WITH_NAMES], options.namespace) };
}

/** A real snmptrapd that accepts every community. `settings` are further lines of its configuration. */
export async function startTrapReceiver(
  settings: string[] = [],
  options: string[] = WITH_NAMES,
  port?: number,
) {
  const address = `127.0.0.1:${port ?? (await freePort('udp'))}`;
  const environment = isolated();
  const file = join(environment.env.SNMPCONFPATH, 'receiver.conf');
  writeFileSync(file, ['disableAuthorization yes', ...settings, ''].join('\n'));
  const format = 'RECEIVED %P|%N %w %q|%v\n';
  const args = ['-f', '-Lo', '-n', '-X', '-C', '-c', file, '-OQstU', '-F', format, ...options, address];
  const daemon = startProcess('snmptrapd', args, environment);
  await daemon.waitForOutput(/NET-SNMP version/);
  const all = () =>
    Array.from(
      daemon.stdout.matchAll(/^RECEIVED (.*?)\|(.*?)\|(.*)\n/gm),
      ([, security, v1Trap, varbinds]) => ({
        /** Such as "TRAP2, SNMP v2c, community public". */
        security,
        /** The enterprise, and the generic and specific types. */
        v1Trap,
        values: Object.fromEntries(varbinds.split('\t').map((pair) => pair.split(/ = (.*)/).slice(0, 2))),
      }),
    );
  /** Without the coldStart with which every sender begins. */
  const received = () =>
    all().filter(
      ({ v1Trap, values }) => Object.values(values)[1] !== 'coldStart' && !v1Trap.startsWith('snmpTraps 0'),
    );
  return {
    address,
    daemon,
    all,
    received,
    waitFor: (count: number) => daemon.waitUntil(() => received().length >= count && received()),
  };
}
