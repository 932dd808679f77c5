import type { Definition } from '../../declare';

export const rmon2Definitions: readonly Definition[] = [];
