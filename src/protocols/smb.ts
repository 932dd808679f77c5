import type { Protocol } from './framework/protocol';

export const smb: Protocol = { name: 'smb', tcp: [445, 139] };
