import type { Definition } from '../declare';
import { interfacesGroup } from './interfaces';
import { delayDefinitions } from './response-time';
import { rmonDefinitions } from './rmon';
import { rmon2Definitions } from './rmon2';
import { smonDefinitions } from './smon';
import { systemGroup } from './system';

/** The declarations that need only the engine. */
export const definitions: readonly Definition[] = [
  ...systemGroup,
  ...interfacesGroup,
  ...rmonDefinitions,
  ...rmon2Definitions,
  ...smonDefinitions,
  ...delayDefinitions,
];
