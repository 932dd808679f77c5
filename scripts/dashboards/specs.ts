// What a dashboard says about each kind of panel.
import type { DashboardLinkBuilder } from '@grafana/grafana-foundation-sdk/dashboard';

/** The colour from zero, then pairs of a value and the colour from there up. */
export type Thresholds = readonly [string, ...(readonly [number, string])[]];

/** The panel supplies `clicked`, which names the Grafana variable that holds a clicked label's value. */
export type Link = (clicked: (label: string) => string) => DashboardLinkBuilder;

/** A query, or a colour, for each legend. */
export type ByLegend = Readonly<Record<string, string>>;

export interface PanelSpec {
  readonly title: string;
  readonly about: string;
  /** Out of the 24 of a whole line. */
  readonly width?: number;
}

export interface FigureSpec extends PanelSpec {
  readonly expr: string;
  readonly unit?: string;
  readonly levels?: Thresholds;
  /** The text that stands in for missing data. */
  readonly none?: string;
}

export interface GraphSpec extends PanelSpec {
  readonly lines: ByLegend;
  readonly unit: string;
  readonly stacked?: boolean;
  readonly max?: number;
  readonly none?: string;
  readonly colours?: ByLegend;
  readonly link?: Link;
}

export interface KeyedSpec extends PanelSpec {
  readonly by: string;
  /** Those of the labels `by` that hold addresses, which are shown with their names. */
  readonly addresses?: readonly string[];
}

export interface BarsSpec extends KeyedSpec {
  readonly ranking: string;
  readonly parts: ByLegend;
  readonly colours: ByLegend;
  readonly unit?: string;
  readonly none?: string;
}

export interface HeatMapSpec extends PanelSpec {
  /** Gives a rate for each `le`. */
  readonly expr: string;
  readonly unit: string;
  readonly cellUnit: string;
}

export interface TimelineSpec extends PanelSpec {
  readonly lines: ByLegend;
  /** For the values 0 and 1. */
  readonly states: readonly (readonly [text: string, colour: string])[];
  readonly none?: string;
}

export interface ColumnSpec {
  readonly expr: string;
  readonly unit?: string;
  readonly levels?: Thresholds;
}

export interface ListingSpec extends KeyedSpec {
  readonly columns: Readonly<Record<string, ColumnSpec>>;
  readonly limit?: number;
  /** Where a click on each label leads. */
  readonly links?: Readonly<Partial<Record<string, Link>>>;
}
