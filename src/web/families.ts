import { type Family, familyGroup } from '../metrics/family';

export interface WebConfigHealth {
  readonly isCurrent: boolean;
}

export const webFamilies: Family<WebConfigHealth>[] = [
  familyGroup<WebConfigHealth>('process').gauge({
    name: 'rmon_web_config_last_reload_successful',
    help: '0 while the web configuration or a certificate on disk is unusable, and earlier ones stay in force.',
    collect: ({ isCurrent }, emit) => emit(Number(isCurrent)),
  }),
];
