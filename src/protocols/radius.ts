import type { Protocol } from './framework/protocol';

export const radius: Protocol = { name: 'radius', udp: [1812, 1813] };
