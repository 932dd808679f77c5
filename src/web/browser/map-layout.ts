import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from '@dagrejs/dagre';
import type { DependencyRow } from '../../overview/model';
import { grouped } from '../../util/grouped';

export const NODE = { width: 176, height: 46 };
export const LABEL = { width: 184, height: 32 };

/** All that one end asks of another. The worst or busiest application comes first. */
export type Arrow = readonly DependencyRow[];

export interface Layout {
  readonly width: number;
  readonly height: number;
  /** Centres, by address. */
  readonly nodes: ReadonlyMap<string, Point>;
  /** By `keyOf`. */
  readonly arrows: ReadonlyMap<string, { readonly points: readonly Point[]; readonly label: Point }>;
}

export function keyOf({ client, server }: DependencyRow): string {
  return `${client} ${server}`;
}

export function arrowsOf(rows: readonly DependencyRow[]): Arrow[] {
  return [...grouped(rows, keyOf).values()];
}

/**
 * The troubled arrows, then those of the host in focus, then the busiest. One that is drawn already counts double,
 * so that the map does not change with every refresh.
 */
export function choose(arrows: readonly Arrow[], most: number, focus?: string, drawn?: Layout): Arrow[] {
  const trouble = ([{ cause, slow, failed }]: Arrow): number => (cause ? slow + failed : 0);
  const isFocused = ([{ client, server }]: Arrow): number => Number(client === focus || server === focus);
  const traffic = (arrow: Arrow): number =>
    arrow.reduce((sum, row) => sum + row.transactions, 0) * (drawn?.arrows.has(keyOf(arrow[0])) ? 2 : 1);
  return arrows
    .toSorted(
      (a, b) =>
        Math.sign(trouble(b)) - Math.sign(trouble(a)) ||
        isFocused(b) - isFocused(a) ||
        trouble(b) - trouble(a) ||
        traffic(b) - traffic(a),
    )
    .slice(0, most);
}

/** From left to right. The same arrows give the same picture, in whatever order they come. */
export function layOut(arrows: readonly Arrow[]): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'LR', nodesep: 14, edgesep: 8, ranksep: 120, marginx: 4, marginy: 10 });
  const ends = arrows.map(([row]) => row).sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  for (const { client, server } of ends) {
    graph.setNode(client, { ...NODE }).setNode(server, { ...NODE });
    graph.setEdge(client, server, { ...LABEL, labelpos: 'c' });
  }
  layout(graph);
  const centre = ({ x = 0, y = 0 }: Partial<Point>): Point => ({ x, y });
  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    nodes: new Map(
      ends
        .flatMap(({ client, server }) => [client, server])
        .map((address) => [address, centre(graph.node(address))]),
    ),
    arrows: new Map(
      ends.map((row) => {
        const edge = graph.edge(row.client, row.server);
        return [keyOf(row), { points: edge.points?.slice(1, -1) ?? [], label: centre(edge) }];
      }),
    ),
  };
}
