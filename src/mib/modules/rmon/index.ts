import type { Definition } from '../../declare';

export const rmonDefinitions: readonly Definition[] = [];
