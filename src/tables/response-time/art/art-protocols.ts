import type { Config } from '../../../config/schema';
import { IpProtocol } from '../../../decode/numbers';
import type { Application } from '../../../records/applications';
import { ProtocolDirectory } from '../../rmon2/protocol-directory';
import type { ProtocolEntry, Support } from '../../rmon2/protocol-entry';
import type { ProbeContext } from '../../table';
import { applicationAt, hasTransactions } from '../statistics/known-applications';

const IP_VERSIONS = [4, 6];

/** Which entries of the protocol directory ART reports on. */
export class ArtProtocols {
  /** Told the local index of each entry that has been switched off or removed. */
  readonly listeners = new Set<(localIndex: number) => void>();
  private readonly directory: ProtocolDirectory;
  private readonly off = new Set<ProtocolEntry>();
  private configuredOff = new Set<ProtocolEntry>();

  constructor(private readonly probe: ProbeContext) {
    this.directory = probe.shared(ProtocolDirectory);
    this.directory.listeners.add((entry, isRemoved) => {
      if (!isRemoved) return;
      this.off.delete(entry);
      this.announce(entry);
    });
    this.configure(probe.config);
  }

  /** The protocolDirLocalIndex, or 0 if it is switched off. */
  indexIfOn(application: Application, ipVersion: number, ipProtocol: number): number {
    const entry = this.directory.entryOf(application, ipVersion, ipProtocol);
    return this.off.size > 0 && this.off.has(entry) ? 0 : entry.localIndex;
  }

  supportOf(entry: ProtocolEntry): Support {
    if (!this.isSupported(entry)) return 'notSupported';
    return this.off.has(entry) ? 'supportedOff' : 'supportedOn';
  }

  switch(entry: ProtocolEntry, isOn: boolean): void {
    if (isOn === !this.off.has(entry)) return;
    // Either way, the rows that the protocol has so far go.
    this.announce(entry);
    if (isOn) this.off.delete(entry);
    else this.off.add(entry);
  }

  configure({ art }: Config): void {
    const wanted = new Set(
      art.disabled.flatMap((name, position) =>
        this.entriesOf(applicationAt(['art', 'disabled', position], name, this.probe.applications)),
      ),
    );
    for (const entry of this.configuredOff) if (!wanted.has(entry)) this.switch(entry, true);
    for (const entry of wanted) if (!this.configuredOff.has(entry)) this.switch(entry, false);
    this.configuredOff = wanted;
  }

  private isSupported(entry: ProtocolEntry): boolean {
    const { application, parent } = entry;
    if (application) return parent?.number === IpProtocol.Tcp || !application.isUnparsed;
    return ['tcp', 'icmp'].some((name) => {
      const layer = this.probe.applications.find(name);
      return layer !== undefined && this.entriesOf(layer).includes(entry);
    });
  }

  private entriesOf(application: Application): ProtocolEntry[] {
    if (!hasTransactions(application)) return [];
    return IP_VERSIONS.flatMap((ipVersion) =>
      [IpProtocol.Tcp, IpProtocol.Udp].map((transport) =>
        this.directory.entryOf(application, ipVersion, transport),
      ),
    );
  }

  private announce({ localIndex }: ProtocolEntry): void {
    for (const listener of this.listeners) listener(localIndex);
  }
}
