import type { Protocol } from './framework/protocol';

export const kafka: Protocol = { name: 'kafka', tcp: [9092] };
