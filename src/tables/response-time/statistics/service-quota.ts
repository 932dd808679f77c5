import type { Application } from '../../../records/applications';
import type { SourceContext } from '../../table';

export const OTHER = 'other';

/**
 * Decides which applications have histogram series of their own. Those named only by their port are
 * many, so the first few to carry a request get them; a port scan carries none. A decision is final,
 * because an application that left `other` would make it fall.
 */
export class ServiceQuota {
  private readonly labels = new Map<Application, string>();
  private admitted = 0;

  constructor(private readonly source: SourceContext) {}

  noteRequest(application: Application): void {
    if (this.labelOf(application) !== undefined) return;
    const hasRoom = this.admitted < this.source.probe.config.delay_series.services;
    if (hasRoom) this.admitted++;
    this.labels.set(application, hasRoom ? application.name : OTHER);
  }

  /** Undefined until it is decided. */
  labelOf(application: Application): string | undefined {
    return application.isUnparsed ? this.labels.get(application) : application.name;
  }
}
