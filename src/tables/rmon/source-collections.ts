import type { FlowDelta } from '../../records/flow-delta';
import type { TableUsage } from '../../store/table-usage';
import type { SourceContext, Table } from '../table';
import { Channels } from './channels';
import { LinkCollections } from './link-collections';
import { MacCollections } from './mac-collections';
import type { MacHosts } from './mac-hosts';
import type { MacMatrix } from './mac-matrix';

/** Joins one source to the RMON control rows that watch it. */
export class SourceCollections implements Table {
  private readonly links: LinkCollections;
  private readonly macs: MacCollections;
  private readonly channels: Channels;
  private readonly hosts: readonly MacHosts[];
  private readonly matrices: readonly MacMatrix[];

  constructor(private readonly source: SourceContext) {
    this.links = source.probe.shared(LinkCollections);
    this.macs = source.probe.shared(MacCollections);
    this.channels = source.probe.shared(Channels);
    this.hosts = this.macs.hosts.on(source);
    this.matrices = this.macs.matrices.on(source);
  }

  flowDelta(delta: FlowDelta): void {
    for (const hosts of this.hosts) hosts.count(delta);
    for (const matrix of this.matrices) matrix.count(delta);
  }

  finish(): void {
    for (const history of this.links.histories.on(this.source)) history.finish();
    for (const { report } of this.macs.topHosts.on(this.source)) report.finish();
  }

  usage(): TableUsage[] {
    const buffers = this.channels.channels.on(this.source).flatMap((channel) => channel.buffers);
    return [...[...this.hosts, ...this.matrices].map(({ rows }) => rows), ...buffers];
  }
}
