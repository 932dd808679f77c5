import { dhcp } from './dhcp';
import { dns } from './dns';
import type { Protocol } from './framework/protocol';
import { ftp } from './ftp';
import { http } from './http';
import { http2 } from './http2';
import { icmp } from './icmp';
import { mysql } from './mysql';
import { ntp } from './ntp';
import { postgresql } from './postgresql';
import { quic } from './quic';
import { redis } from './redis';
import { rtp } from './rtp';
import { sip } from './sip';
import { smtp } from './smtp';
import { tls } from './tls';

/** Where the port gives no hint, protocols are tried in this order: the surest signatures first. */
export const PROTOCOLS: readonly Protocol[] = [
  tls,
  http,
  http2,
  postgresql,
  mysql,
  redis,
  sip,
  smtp,
  ftp,
  icmp,
  dhcp,
  quic,
  dns,
  ntp,
  rtp,
];
