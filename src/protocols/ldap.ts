import type { Protocol } from './framework/protocol';

export const ldap: Protocol = { name: 'ldap', tcp: [389, 3268], udp: [389] };
