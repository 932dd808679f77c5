import type { Engine } from '../../engine/engine';
import type { Source } from '../../engine/source';
import { Collector } from '../collector';
import type { Family } from '../family';
import { captureFamilies } from './capture';
import { decryptionFamilies } from './decryption';
import { hostInfo } from './host-info';
import { linkFamilies } from './link';
import { delayFamilies } from './response-time';
import { rmonFamilies } from './rmon';
import { tableUsageFamilies } from './table-usage';
import { trafficFamilies } from './traffic';

/** Collected from every source, under the label `source`. */
export const sourceFamilies: readonly Family<Source>[] = [
  ...linkFamilies,
  ...captureFamilies,
  ...decryptionFamilies,
  ...delayFamilies,
  ...rmonFamilies,
  ...trafficFamilies,
  hostInfo,
];

export const engineFamilies: readonly Family<Engine>[] = [...tableUsageFamilies];

export function createCollector(engine: Engine): Collector {
  const collector = new Collector();
  collector.registerPerSource(sourceFamilies, engine.sources);
  collector.register(engineFamilies, engine);
  return collector;
}
