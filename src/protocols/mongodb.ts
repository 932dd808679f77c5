import type { Protocol } from './framework/protocol';

export const mongodb: Protocol = { name: 'mongodb', tcp: [27017] };
