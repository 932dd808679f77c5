import type { SmonModule } from '../../../tables/smon/module';
import { Smon } from '../../../tables/smon/smon';
import type { Micros } from '../../../util/time';
import { type Control, Integer32, type MibContext, ordered, type Rows } from '../../declare';

const LAST_MODULE = 255;

export const ModuleId = Integer32.range(0, LAST_MODULE);
export const MODULE = "The source's number.";
export const COUNTED_NOW = 'The present time, since counters are brought up to date when they are read.';

export const smonOf = ({ engine }: MibContext): Smon => engine.shared(Smon);
export const now = ({ engine }: MibContext): Micros => engine.clock.now;
export const modulesOf = (context: MibContext): SmonModule[] => smonOf(context).modules.slice(0, LAST_MODULE);
export const moduleRows = (context: MibContext): Rows<SmonModule> => ordered(modulesOf(context), ({ id }) => [id]);

/** A row that becomes active ends a pause. `fixed` has the settings that the MIB has no column for. */
export function resuming<Live, Settings>(
  control: Control<Live, Settings, MibContext>,
  fixed?: Partial<Settings>,
): Control<Live, Settings, MibContext> {
  return {
    ...control,
    create(settings, row, context) {
      const smon = smonOf(context);
      if (smon.isPaused) smon.wantedStatus = undefined;
      return control.create({ ...settings, ...fixed }, row, context);
    },
  };
}
