import { dashboards, dataLinksOf, panelsOf } from './grafana';

const variablesOf = (uid: string) =>
  dashboards.find((each) => each.uid === uid)?.templating.list.map(({ name }) => name);

describe.each(dashboards)('$uid', (dashboard) => {
  const panels = panelsOf(dashboard);

  test('each panel says what it shows, and in which unit', () => {
    const withUnit = (panel: (typeof panels)[0]) => /"unit"|"mappings"/.test(JSON.stringify(panel));
    expect(panels.filter((panel) => !panel.description || !withUnit(panel))).toEqual([]);
  });

  test('each fixed colour is named', () => {
    const styles = panels.flatMap(({ fieldConfig }) =>
      fieldConfig.overrides.flatMap(({ properties }) => properties),
    );
    expect(styles).not.toContainEqual({ id: 'color', value: { mode: 'fixed' } });
  });

  test('the panels fill the grid without overlapping', () => {
    const cells = dashboard.panels.flatMap(({ gridPos: { x, y, w, h } }) =>
      Array.from({ length: w * h }, (_, cell) => (y + Math.floor(cell / w)) * 24 + x + (cell % w)),
    );
    expect(cells.toSorted((a, b) => a - b)).toEqual([...cells.keys()]);
  });

  test('each link leads to a dashboard that has the variables it sets', () => {
    const links = panels.flatMap(dataLinksOf);
    expect(links).not.toEqual([]);
    for (const { uid, variables } of links) {
      expect(variablesOf(uid)).toEqual(expect.arrayContaining(variables));
    }
  });
});

test('no figure is green or red for want of data', () => {
  const figures = dashboards.flatMap(panelsOf).filter(({ type }) => type === 'stat');
  const lowest = figures.map(({ fieldConfig }) => fieldConfig.defaults.thresholds!.steps[0].color);
  expect(new Set(lowest)).toEqual(new Set(['text']));
});
