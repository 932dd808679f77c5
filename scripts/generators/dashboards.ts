import { board as alarms } from '../dashboards/boards/alarms';
import { board as applications } from '../dashboards/boards/applications';
import { board as networkOrServer } from '../dashboards/boards/network-or-server';
import { board as overview } from '../dashboards/boards/overview';
import { board as probe } from '../dashboards/boards/probe';
import { board as traffic } from '../dashboards/boards/traffic';
import { buildDashboard } from '../dashboards/frame';

/** Each Grafana dashboard, under the name that its file, its uid and the links to it use. */
const BOARDS = { alarms, applications, 'network-or-server': networkOrServer, overview, probe, traffic };

/** The SDK's default would fold every link and annotation switch away into a menu. */
const inPlainSight = (_: string, value: unknown): unknown => (value === 'inControlsMenu' ? undefined : value);

export const dashboardFiles = (): Record<string, string> =>
  Object.fromEntries(
    Object.entries(BOARDS).map(([name, board]) => {
      const dashboard = buildDashboard(name, board);
      return [`dashboards/${name}.json`, `${JSON.stringify(dashboard, inPlainSight, 2)}\n`];
    }),
  );
