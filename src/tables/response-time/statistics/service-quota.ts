import type { Application } from '../../../records/applications';
import type { SourceContext } from '../../table';

export const OTHER = 'other';

/** Places beyond `delay_series.services` that only parsed protocols can take. With the default, all of them fit. */
const PLACES_FOR_PARSED = 10;

/** The user's own and those of UDP alone, which have fewer series, need no place. Nor does the catch-all `tcp`. */
function needsPlace({ builtIn, tcp, isUnparsed }: Application): boolean {
  return builtIn && (tcp !== undefined || isUnparsed === true);
}

/**
 * Decides which applications have histogram series of their own. They are many, so the first to be used get
 * them; a port scan uses none. A decision is final, because an application that left `other` would make it fall.
 */
export class ServiceQuota {
  private readonly labels = new Map<Application, string>();
  private taken = 0;
  private takenByUnparsed = 0;

  constructor(private readonly source: SourceContext) {}

  noteUse(application: Application): void {
    if (this.labelOf(application) !== undefined) return;
    const { services } = this.source.probe.config.delay_series;
    const { isUnparsed, name } = application;
    const hasRoom =
      this.taken < services + PLACES_FOR_PARSED && (!isUnparsed || this.takenByUnparsed < services);
    if (hasRoom) this.taken++;
    if (hasRoom && isUnparsed) this.takenByUnparsed++;
    this.labels.set(application, hasRoom ? name : OTHER);
  }

  /** Undefined until it is decided. */
  labelOf(application: Application): string | undefined {
    return needsPlace(application) ? this.labels.get(application) : application.name;
  }
}
