export interface ConfigFlags {
  readonly 'config.file'?: string;
  readonly 'web.config.file'?: string;
}

export interface AnalyzeFlags extends ConfigFlags {
  readonly format: 'table' | 'json' | 'prometheus' | 'html';
  readonly rotated?: boolean;
}

export interface ServeFlags extends ConfigFlags {
  readonly interface?: string[];
  readonly read?: string[];
  readonly demo?: boolean;
  readonly 'web.listenAddress': string;
  readonly 'web.enableLifecycle'?: boolean;
  readonly 'web.maxRequests'?: number;
  readonly 'capture.backend'?: string;
  readonly 'capture.filter'?: string;
  readonly 'capture.snapLength'?: number;
  readonly 'capture.bufferSize'?: number;
  readonly 'capture.promiscuous'?: boolean;
  readonly 'capture.fanoutGroup'?: number;
  readonly 'log.level': 'debug' | 'info' | 'warn' | 'error';
  readonly 'log.format': 'text' | 'json';
}
