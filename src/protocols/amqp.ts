import type { Protocol } from './framework/protocol';

export const amqp: Protocol = { name: 'amqp', tcp: [5672] };
