import type { Engine } from '../engine/engine';
import { Mib } from './mib';
import { definitions } from './modules';
import { probeConfigGroup, type ProbeConfigContext } from './modules/probe-config';

/** An engine's objects. The alarms and the agent add their own. */
export function createMib(engine: Engine): Mib {
  const mib = new Mib({ engine }, definitions);
  const context: ProbeConfigContext = { engine, definitions: mib.definitions };
  mib.register(probeConfigGroup, context);
  return mib;
}
