import type { Application, Applications } from '../../../records/applications';
import { ConfigError } from '../../../util/errors';

/** False once the rule that named the application has left the configuration. */
export function isCurrent(application: Application, { overrides }: Applications): boolean {
  return application.builtIn || overrides.some((override) => override.application === application);
}

export function mayUseTcp({ builtIn, name, tcp }: Application): boolean {
  return !builtIn || name === 'tcp' || tcp !== undefined;
}

/** Datagrams are paired only where there is a parser. */
export function hasTransactions(application: Application): boolean {
  const { name } = application;
  return mayUseTcp(application) || !(application.isUnparsed || name === 'udp' || name === 'other');
}

/** The application that the configuration names at `path`. */
export function applicationAt(path: (string | number)[], name: string, all: Applications): Application {
  const application = all.find(name);
  if (!application) throw new ConfigError(path, `there is no application named "${name}"`);
  return application;
}
