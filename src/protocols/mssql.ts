import type { Protocol } from './framework/protocol';

export const mssql: Protocol = { name: 'mssql', tcp: [1433] };
