// Each meter reads the key log for its secrets, in silence. It is read here too, to report each fault once.
import type { KeyLogListener } from '../capture/secrets/key-log';
import { KeyLogFile, type ReadFailure } from '../capture/secrets/key-log-file';
import type { TlsConfig } from '../config/sections/tls';
import { Keyring } from '../protocols/tls/decryption/keyring';
import { UserError } from '../util/errors';
import type { Logger } from '../util/logger';
import { printable } from '../util/text';

const CHECK_MS = 1000;

function open(path: string, log: Logger, secret?: KeyLogListener['secret']): KeyLogFile {
  return new KeyLogFile(path, { secret, fault: (fault) => log.warn(`${printable(path)}: ${fault}`) });
}

function describe(path: string, { reason }: ReadFailure): string {
  return `cannot read the key log ${printable(path)}: ${reason}`;
}

/** For a log that is complete. */
export function checkKeyLog({ keylog_file: path, max_handshakes: limit }: TlsConfig, log: Logger): void {
  if (path === undefined) return;
  const keyring = new Keyring();
  keyring.capacity = limit;
  const file = open(path, log, (secret) => keyring.add(secret));
  const failure = file.read();
  if (failure) throw new UserError(describe(path, failure));
  file.end();
  if (keyring.evictions === 0) return;
  log.warn(
    `${printable(path)} has over ${limit} handshakes, so its first are not used; raise tls.max_handshakes`,
  );
}

/** For a log that is still being written, and may not have been created yet. */
export function watchKeyLog({ keylog_file: path }: TlsConfig, log: Logger): NodeJS.Timeout | undefined {
  if (path === undefined) return undefined;
  const file = open(path, log);
  let reported: string | undefined;
  const report = (failure: ReadFailure | undefined): void => {
    if (failure && failure.reason !== reported) log.warn(`${describe(path, failure)}; waiting for it`);
    reported = failure?.reason;
  };
  const failure = file.read();
  if (failure && !failure.isMissing) throw new UserError(describe(path, failure));
  report(failure);
  return setInterval(() => report(file.read()), CHECK_MS).unref();
}
