import { createServer, type Server, type ServerOptions } from 'node:https';
import type { TLSSocket } from 'node:tls';
import type { RequestHandler } from 'express';
import type { Collector } from '../../metrics/collector';
import { messageOf, UserError } from '../../util/errors';
import type { Logger } from '../../util/logger';
import { type WebConfigHealth, webFamilies } from '../families';
import { admits, CLIENT_POLICIES } from './client-certificates';
import { createGuards } from './guards';
import type { WebConfig } from './schema';
import { loadWebConfig, type WebSettings } from './web-config';

const REREAD_MS = 2000;

/** An empty, half-written file is valid and turns protection off, so that much is never done on the fly. */
function changeNeedingRestart(old: WebConfig, next: WebConfig): string | undefined {
  const hasUsers = (config: WebConfig): boolean => Object.keys(config.basic_auth_users).length > 0;
  if (!old.tls_server_config !== !next.tls_server_config) return 'turning TLS on or off';
  if (old.tls_server_config?.client_auth_type !== next.tls_server_config?.client_auth_type) {
    return 'changing client_auth_type';
  }
  return hasUsers(old) && !hasUsers(next) ? 'removing the last user' : undefined;
}

/** Applies a web configuration file, and keeps up with changes to it and to its certificates. */
export class WebSecurity implements WebConfigHealth {
  readonly guards: RequestHandler[] = createGuards(() => this.settings.config);
  private readonly servers: Server[] = [];
  private timer: NodeJS.Timeout | undefined;
  private fault: string | undefined;

  private constructor(
    private readonly path: string,
    private readonly logger: Logger,
    private settings: WebSettings,
  ) {}

  static async open(path: string, logger: Logger, collector: Collector): Promise<WebSecurity> {
    const security = new WebSecurity(path, logger, await loadWebConfig(path));
    collector.register(webFamilies, security);
    return security;
  }

  get isCurrent(): boolean {
    return this.fault === undefined;
  }

  get hasTls(): boolean {
    return this.settings.tls !== undefined;
  }

  /** Only if it `hasTls`. */
  createTlsServer(options: ServerOptions): Server {
    const section = this.settings.config.tls_server_config!;
    const { requested, required, verified } = CLIENT_POLICIES[section.client_auth_type];
    const clientOptions = { requestCert: requested, rejectUnauthorized: required && verified };
    const server = createServer({ ...options, ...this.settings.tls, ...clientOptions });
    this.servers.push(server);
    return server.prependListener('secureConnection', (socket: TLSSocket) => {
      if (!admits(this.settings.config.tls_server_config ?? section, socket)) socket.destroy();
    });
  }

  watch(): void {
    this.timer = setTimeout(() => void this.reread().then(() => this.timer?.refresh()), REREAD_MS).unref();
  }

  close(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private async reread(): Promise<void> {
    try {
      const settings = await loadWebConfig(this.path, this.settings);
      if (settings !== this.settings) this.apply(settings);
      this.fault = undefined;
    } catch (error) {
      const fault = messageOf(error);
      if (fault !== this.fault) this.logger.error(`keeping the earlier web configuration: ${fault}`);
      this.fault = fault;
    }
  }

  private apply(settings: WebSettings): void {
    const change = changeNeedingRestart(this.settings.config, settings.config);
    if (change) throw new UserError(`${this.path}: ${change} needs a restart`);
    for (const server of this.servers) {
      server.setSecureContext(settings.tls!);
      // Clients admitted under the earlier rules must show their certificates again.
      server.closeAllConnections();
    }
    this.settings = settings;
    this.logger.info(`applied the changed web configuration in ${this.path}`);
  }
}
