import type { Protocol } from './framework/protocol';

export const kerberos: Protocol = { name: 'kerberos', tcp: [88], udp: [88] };
