import type { Protocol } from './core/protocol';
import { dns } from './dns';
import { http } from './http';

/** Where the port gives no hint, protocols are tried in this order: the surest signatures first. */
export const PROTOCOLS: readonly Protocol[] = [http, dns];
