import type { ApplicationRule } from './sections/applications';
import type { DiagnosisConfig } from './sections/diagnosis';
import type { ApmConfig } from './sections/response-time/apm';
import type { ArtConfig } from './sections/response-time/art';
import type { ClassRule } from './sections/response-time/rtm';

interface References {
  readonly applications: readonly ApplicationRule[];
  readonly diagnosis: DiagnosisConfig;
  readonly art: ArtConfig;
  readonly apm: ApmConfig;
  readonly rtm: { readonly classes: readonly ClassRule[] };
  readonly traffic: { readonly pins: { protocols: string[] } };
}

/** All that a class may have without being more than an application's limits. */
const LIMIT_KEYS = ['name', 'delay_threshold', 'service_level'];

/**
 * Lets `HTTP` refer to `http`. The probe's own names are all in lower case. A name that the configuration gives is
 * a label, so it keeps its case, and `HTTP` means that one if there is one.
 */
export function resolveApplicationCase(config: References): void {
  const { applications, diagnosis, art, apm, rtm, traffic } = config;
  const given = [...applications, ...apm.http_filters].map(({ name }) => name);
  const resolve = (name: string): string => {
    const lower = name.toLowerCase();
    if (name === lower || given.includes(name)) return name;
    return given.find((each) => each.toLowerCase() === lower) ?? lower;
  };
  for (const entry of [...diagnosis.requested_waits, ...apm.exceptions])
    if (entry.application) entry.application = resolve(entry.application);
  for (const entry of apm.applications) entry.name = resolve(entry.name);
  for (const rule of rtm.classes) {
    if (rule.applications) rule.applications = rule.applications.map(resolve);
    if (Object.keys(rule).every((key) => LIMIT_KEYS.includes(key))) rule.name = resolve(rule.name);
  }
  art.disabled = art.disabled.map(resolve);
  traffic.pins.protocols = traffic.pins.protocols.map(resolve);
}
