import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { printable } from '../util/text';
import { VERSION } from '../util/version';
import { isCaptureName } from './capture-name';
import {
  type AnalyzeFlags,
  type ConfigFlags,
  DEFAULT_LISTEN_ADDRESS,
  FORMATS,
  LOG_FORMATS,
  LOG_LEVELS,
  type ServeFlags,
} from './flags';
import { standardOutput } from './output';
import { holdHangUps } from './signals';

function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

function choice(flags: string, description: string, choices: readonly string[]): Option {
  const option = new Option(flags, description).choices(choices);
  const check = option.parseArg!.bind(option);
  return option.argParser((text) => check(text.toLowerCase(), ''));
}

/** A second value would silently replace the first. */
function once(value: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError('It can be given only once.');
  return value;
}

function configOption(): Option {
  return new Option('--config.file <file>', 'YAML configuration; every key is optional');
}

function webConfigOption(): Option {
  return new Option(
    '--web.config.file <file>',
    'TLS and passwords, in the Prometheus exporter-toolkit format',
  );
}

function keyLogOption(): Option {
  return new Option(
    '--tls.keylog-file <file>',
    'decrypt TLS with these secrets, in the SSLKEYLOGFILE format',
  );
}

function strayWordFault(program: Command, word: string): string {
  if (program.commands.some((command) => command.name() === word))
    return `the command '${word}' goes before its flags`;
  if (word !== '-' && !isCaptureName(word) && !existsSync(word))
    return `unknown command '${word}'; see --help`;
  const path = /^[\w./-]+$/.test(word) ? word : `'${printable(word).replaceAll("'", "'\\''")}'`;
  if (/\.ya?ml$/i.test(word)) return `to use this configuration, run: rmon-exporter --config.file ${path}`;
  return `for a report, run: rmon-exporter analyze ${path}\nfor the page and the metrics, run: rmon-exporter -r ${path}`;
}

// Each command loads its own code, so that none pays for another's libraries.
function addServe(program: Command): void {
  program
    .command('serve', { isDefault: true })
    .description('capture, and serve the metrics (the default command)')
    .option(
      '-i, --interface <name>',
      "capture on an interface; repeatable (default: the default route's)",
      append,
    )
    .option(
      '-r, --read <file>',
      'read a capture file or directory, or - for standard input; repeatable',
      append,
    )
    .option('--demo', 'measure generated traffic; needs no privileges')
    .addOption(configOption())
    .option(
      '--web.listen-address <host:port>',
      `where to serve; repeatable (default: ${DEFAULT_LISTEN_ADDRESS})`,
      append,
    )
    .option('--web.allowed-host <name>', 'refuse requests for other host names; repeatable', append)
    .addOption(webConfigOption())
    .option('--web.enable-lifecycle', 'allow POST /-/reload')
    .option('--web.max-requests <count>', 'scrapes served at once; 0 for no limit (default: 40)', wholeNumber)
    .addOption(choice('--capture.backend <name>', 'what captures live traffic', ['auto', 'libpcap', 'cap']))
    .option('--capture.filter <expression>', 'a BPF filter for live capture')
    .option('--capture.snap-length <bytes>', 'bytes kept of each live frame')
    .option('--capture.buffer-size <bytes>', "the kernel's buffer per interface, such as 64MiB")
    .option('--capture.promiscuous', 'also receive frames addressed to other hosts (the default)')
    .option('--no-capture.promiscuous', 'receive only frames addressed to this host')
    .option('--capture.workers <count>', 'threads that share each interface (default: 1)', wholeNumber)
    .option(
      '--capture.fanout-group <number>',
      'share each interface with the processes that use this number',
      wholeNumber,
    )
    .addOption(keyLogOption())
    .addOption(choice('--log.level <level>', 'the least severe to show', LOG_LEVELS).default('info'))
    .addOption(choice('--log.format <format>', 'how to write the log', LOG_FORMATS).default('text'))
    .allowExcessArguments()
    .action(async (flags: ServeFlags, command: Command) => {
      if (command.args.length > 0) command.error(`error: ${strayWordFault(program, command.args[0])}`);
      const onHangUp = holdHangUps();
      await (await import('./commands/serve.js')).serve(flags, onHangUp);
    });
}

function addAnalyze(program: Command): void {
  program
    .command('analyze')
    .description('read capture files and print a report')
    .argument(
      '<file...>',
      'pcap or pcapng, plain or in gzip, zstd or xz; a directory; or - for standard input',
    )
    .addOption(choice('--format <format>', 'what to print', FORMATS).default('table'))
    .option('-o, --output <file>', 'write to a file; .json, .html or .csv also sets the format', once)
    .option('--host <address>', 'only traffic to or from this address or subnet; repeatable', append)
    .option('--port <port>', 'only traffic to or from this port or range; repeatable', append)
    .option('--from <time>', 'start at a time ("2026-03-01 14:30") or an offset (90s)', once)
    .option('--to <time>', 'stop before a time or an offset', once)
    .option('--rotated', 'read the files as one capture, not as a source each')
    .addOption(keyLogOption())
    .option('--redact', 'drop names and paths, and replace addresses')
    .addOption(configOption())
    .action(async (files: string[], flags: AnalyzeFlags, command: Command) => {
      const named = FORMATS.find((each) => `.${each}` === extname(flags.output ?? '').toLowerCase());
      const format = named && command.getOptionValueSource('format') === 'default' ? named : flags.format;
      await (await import('./commands/analyze.js')).analyze(files, { ...flags, format });
    });
}

export function buildProgram(): Command {
  const program = new Command('rmon-exporter')
    .description('A passive network probe: who uses the link, and whether the network or the server is slow.')
    .configureOutput({ writeOut: (text) => standardOutput.write(text) })
    .version(VERSION)
    .addHelpText('after', '\nRun "rmon-exporter serve --help" for -i, -r, --demo and the other flags.');
  addServe(program);
  addAnalyze(program);
  program
    .command('rules')
    .description('print Prometheus rules for the configured alarms')
    .argument('[file]', 'the same as --config.file')
    .addOption(configOption())
    .action(async (file: string | undefined, flags: ConfigFlags) =>
      (await import('./commands/rules.js')).printRules({ 'config.file': file, ...flags }),
    );
  program
    .command('check-config')
    .description('check the configuration without starting anything')
    .argument('[file]', 'the same as --config.file')
    .addOption(configOption())
    .addOption(webConfigOption())
    .action(async (file: string | undefined, flags: ConfigFlags) =>
      (await import('./commands/check-config.js')).checkConfig({ 'config.file': file, ...flags }),
    );
  program
    .command('interfaces')
    .description('list the interfaces that can be captured on')
    .action(async () => (await import('./commands/interfaces.js')).printInterfaces());
  return program;
}
