import type { Protocol } from './framework/protocol';

export const memcached: Protocol = { name: 'memcached', tcp: [11211], udp: [11211] };
