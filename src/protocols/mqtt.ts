import type { Protocol } from './framework/protocol';

export const mqtt: Protocol = { name: 'mqtt', tcp: [1883] };
