export const FORMATS = ['table', 'json', 'prometheus', 'html', 'csv'] as const;
/** Nothing is logged at debug. It is there because the flags of other exporters get copied. */
export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
export const LOG_FORMATS = ['text', 'json'] as const;
export const DEFAULT_LISTEN_ADDRESS = '127.0.0.1:13273';

export interface ConfigFlags {
  readonly 'config.file'?: string;
  readonly 'web.config.file'?: string;
  readonly 'tls.keylogFile'?: string;
  readonly redact?: boolean;
}

export interface AnalyzeFlags extends ConfigFlags {
  readonly format: (typeof FORMATS)[number];
  readonly rotated?: boolean;
  readonly output?: string;
  readonly host?: string[];
  readonly port?: string[];
  readonly from?: string;
  readonly to?: string;
}

export interface ServeFlags extends ConfigFlags {
  readonly interface?: string[];
  readonly read?: string[];
  readonly demo?: boolean;
  readonly 'web.listenAddress'?: string[];
  readonly 'web.allowedHost'?: string[];
  readonly 'web.enableLifecycle'?: boolean;
  readonly 'web.maxRequests'?: number;
  readonly 'capture.backend'?: string;
  readonly 'capture.filter'?: string;
  readonly 'capture.snapLength'?: string;
  readonly 'capture.bufferSize'?: string;
  readonly 'capture.promiscuous'?: boolean;
  readonly 'capture.workers'?: number;
  readonly 'capture.fanoutGroup'?: number;
  readonly 'log.level': (typeof LOG_LEVELS)[number];
  readonly 'log.format': (typeof LOG_FORMATS)[number];
}
