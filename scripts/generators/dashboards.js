// A Grafana dashboard for each file in ../dashboards/boards.
const { readdirSync } = require('node:fs');
const { basename, join } = require('node:path');
const { buildDashboard } = require('../dashboards/frame');

const boards = join(__dirname, '..', 'dashboards', 'boards');

/** The SDK's default would fold every link and annotation switch away into a menu. */
const inPlainSight = (_, value) => (value === 'inControlsMenu' ? undefined : value);

module.exports = () =>
  Object.fromEntries(
    readdirSync(boards).map((file) => {
      const name = basename(file, '.js');
      const dashboard = buildDashboard(name, require(join(boards, file)));
      return [`dashboards/${name}.json`, `${JSON.stringify(dashboard, inPlainSight, 2)}\n`];
    }),
  );
