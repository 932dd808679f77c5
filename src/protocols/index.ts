import { amqp } from './amqp';
import { dhcp } from './dhcp';
import { dns } from './dns';
import type { Protocol } from './framework/protocol';
import { ftp } from './ftp';
import { http } from './http';
import { http2 } from './http2';
import { icmp } from './icmp';
import { kafka } from './kafka';
import { kerberos } from './kerberos';
import { ldap } from './ldap';
import { memcached } from './memcached';
import { mongodb } from './mongodb';
import { mqtt } from './mqtt';
import { mssql } from './mssql';
import { mysql } from './mysql';
import { nfs } from './nfs';
import { ntp } from './ntp';
import { postgresql } from './postgresql';
import { quic } from './quic';
import { radius } from './radius';
import { redis } from './redis';
import { rtp } from './rtp';
import { sip } from './sip';
import { smb } from './smb';
import { smtp } from './smtp';
import { socks } from './socks';
import { tls } from './tls';
import { openvpn, ssh, syslog, websocket, wireguard } from './unparsed';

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
  ssh,
  syslog,
  socks,
  websocket,
  smb,
  amqp,
  mqtt,
  kerberos,
  ldap,
  nfs,
  mongodb,
  mssql,
  memcached,
  kafka,
  icmp,
  dhcp,
  quic,
  dns,
  wireguard,
  openvpn,
  ntp,
  radius,
  rtp,
];
