import type { Definition } from '../../declare';

export const delayDefinitions: readonly Definition[] = [];
