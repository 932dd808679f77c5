import type { Collection, ControlSet } from '../../../tables/control-set';
import type { SourceSettings } from '../../../tables/rmon/link-statistics';
import type { SourceContext } from '../../../tables/table';
import { type Control, Counter32, Integer32, type MibContext } from '../../declare';

export const RowNumber = Integer32.range(1, 65535);
export const Packets = Counter32.units('Packets');
export const Octets = Counter32.units('Octets');

export const UNSEEN = 'Always 0, since capture delivers only good frames.';
export const NEVER_SHED = 'Always 0, since every frame that is captured counts.';
export const SOURCE = 'The source to watch.';
export const ACTIVATED = 'When the row became active.';
export const zero = (): number => 0;

/** The hooks of a control table whose rows are a ControlSet. */
export function rowsOf<Settings, Row extends Collection<Settings>>(
  setOf: (context: MibContext) => ControlSet<Settings, Row>,
  settings: (row: Row) => Settings,
): Control<Row, Settings, MibContext> {
  return {
    list: (context) => setOf(context).all,
    key: ({ index }) => [index],
    settings,
    create: (wanted, { index }, context) => setOf(context).add(index[0], wanted),
    destroy: (row, context) => setOf(context).remove(row),
  };
}

export function sourceSettings({ source }: { readonly source: SourceContext }): SourceSettings {
  return { source: source.index };
}
