import { type AlarmConfig, alarmsSection } from '../config/sections/alarms';

/** Rises and clears with the demo's broadcast storm. */
export function demoAlarms(source: number): AlarmConfig[] {
  return alarmsSection.parse([
    {
      name: 'BroadcastStorm',
      description: 'The link carries over 50 broadcasts a second.',
      variable: `etherStatsBroadcastPkts.${source}`,
      sample: 'rate',
      interval: '5s',
      rising: 50,
      falling: 10,
      labels: { severity: 'warning' },
    },
  ]);
}
