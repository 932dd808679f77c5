import type { Config } from '../config/schema';
import type { Applications } from '../records/applications';
import { Subnet } from '../util/subnet';
import type { Micros } from '../util/time';

/** The part of the configuration that measuring goes by. */
export interface MeterSettings extends Pick<
  Config,
  'flows' | 'diagnosis' | 'applications' | 'tls' | 'selection' | 'listsAll'
> {
  /** Every application so far, by id. Records name them by that id, so each thread must number them alike. */
  readonly applicationNames: readonly string[];
  /** Of the source's ART rows, ascending. */
  readonly artTimeouts: readonly Micros[];
}

export function meterSettings(
  config: Config,
  { all }: Applications,
  artTimeouts: readonly Micros[],
): MeterSettings {
  const { flows, applications, diagnosis, tls } = config;
  return {
    flows,
    applications,
    tls,
    applicationNames: all.map(({ name }) => name),
    artTimeouts,
    diagnosis,
    selection: config.selection,
    listsAll: config.listsAll,
  };
}

// A message between threads would lose the subnets' methods, so the settings cross as JSON.

export function settingsToJson(settings: MeterSettings): string {
  return JSON.stringify(settings, (_, value: unknown) =>
    value instanceof Subnet ? { subnet: value.toString() } : value,
  );
}

export function settingsFromJson(json: string): MeterSettings {
  return JSON.parse(json, (_, value: { subnet?: string } | null) =>
    value?.subnet === undefined ? value : Subnet.parse(value.subnet),
  ) as MeterSettings;
}
