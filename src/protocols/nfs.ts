import type { Protocol } from './framework/protocol';

export const nfs: Protocol = { name: 'nfs', tcp: [2049], udp: [2049] };
