import type { Config } from '../../../config/schema';
import { RESPONSIVENESS_TYPES } from '../../../config/sections/response-time/limits';
import { IpProtocol } from '../../../decode/numbers';
import type { Application } from '../../../records/applications';
import { ConfigError } from '../../../util/errors';
import type { Micros } from '../../../util/time';
import { ProtocolDirectory } from '../../rmon2/protocol-directory';
import type { ProbeContext } from '../../table';
import { hasTransactions, isCurrent, mayUseTcp } from '../statistics/known-applications';
import { changedSettings } from './changed-settings';
import type { HttpFilter } from './http-filter';
import { HttpFilters } from './http-filters';
import { type ApmApplication, Measurement, type MeasurementSettings } from './measurement';
import { OwnIndexes } from './own-indexes';
import { DEFAULT_BOUNDARIES, Responsiveness } from './responsiveness';

export interface DirectoryListener {
  /** It has been switched off, or has left the directory. */
  stopped?(measurement: Measurement, isRemoved: boolean): void;
  boundariesChanged?(): void;
}

function typesOf(application: Application): Responsiveness[] {
  if (application.name === 'rtp') return [Responsiveness.Streaming];
  if (!mayUseTcp(application)) return [Responsiveness.Transaction];
  const types = [Responsiveness.Transaction, Responsiveness.Throughput];
  return application.builtIn ? types : [...types, Responsiveness.Streaming];
}

/** All that APM can measure, for all sources. */
export class ApmDirectory {
  /** In index order. */
  measurements: readonly Measurement[] = [];
  /** Changes whenever anything in the directory does. */
  version = 0;
  lastBoundaryChange: Micros = 0;
  /** The arcs of apmAppDirID, while the directory is as it was when a manager set them. */
  identifier: readonly number[] | undefined = undefined;
  readonly listeners = new Set<DirectoryListener>();
  private readonly applications: (ApmApplication | undefined)[] = [];
  private readonly filters: (ApmApplication | undefined)[] = [];
  private readonly byFilter = new Map<HttpFilter, ApmApplication>();
  private readonly ownIndexes = new OwnIndexes();
  private readonly protocols: ProtocolDirectory;
  private readonly httpFilters: HttpFilters;

  constructor(private readonly probe: ProbeContext) {
    this.protocols = probe.shared(ProtocolDirectory);
    this.httpFilters = probe.shared(HttpFilters);
    this.configure(probe.config);
    this.lastBoundaryChange = 0;
    this.httpFilters.onChange = () => this.followFilters();
    this.protocols.listeners.add(() => this.noteChange());
  }

  get all(): ApmApplication[] {
    return [...this.applications, ...this.filters].filter((each) => each !== undefined);
  }

  withId(id: number): ApmApplication | undefined {
    return this.applications[id];
  }

  ofFilter(filter: HttpFilter): ApmApplication {
    return this.byFilter.get(filter)!;
  }

  find(localIndex: number, mibType: number): Measurement | undefined {
    return this.measurements.find(
      ({ owner, type }) => owner.localIndex === localIndex && type + 1 === mibType,
    );
  }

  /** The measurement that the configuration names at `path`. */
  configuredAt(
    path: (string | number)[],
    name: string,
    typeName: (typeof RESPONSIVENESS_TYPES)[number],
  ): Measurement {
    const owner = this.all.find((each) => each.name === name);
    const measurement = owner?.measurements.find(({ type }) => RESPONSIVENESS_TYPES[type] === typeName);
    if (measurement) return measurement;
    const fault = owner
      ? `"${name}" has no ${typeName} measurement`
      : `"${name}" is no measured application or filter`;
    throw new ConfigError(path, fault);
  }

  change(measurement: Measurement, { isOn, boundaries }: MeasurementSettings): void {
    const hasMoved = boundaries.some((boundary, at) => boundary !== measurement.boundaries[at]);
    if (!hasMoved && isOn === measurement.isOn) return;
    this.noteChange();
    const stops = measurement.isOn && !isOn;
    measurement.isOn = isOn;
    measurement.boundaries.set(boundaries);
    if (hasMoved) this.lastBoundaryChange = this.probe.clock.now;
    for (const listener of this.listeners) {
      if (stops) listener.stopped?.(measurement, false);
      if (hasMoved) listener.boundariesChanged?.();
    }
  }

  configure({ apm }: Config): void {
    this.followApplications();
    this.followFilters();
    const wanted = new Map<Measurement, { enabled?: boolean; boundaries?: number[] }>();
    apm.applications.forEach((entry, position) => {
      for (const type of RESPONSIVENESS_TYPES)
        if (entry[type])
          wanted.set(this.configuredAt(['apm', 'applications', position], entry.name, type), entry[type]);
    });
    for (const measurement of this.measurements) {
      const { enabled = true, boundaries = DEFAULT_BOUNDARIES[measurement.type] } =
        wanted.get(measurement) ?? {};
      const configured = { isOn: enabled, boundaries };
      this.change(measurement, {
        ...measurement.settings,
        ...changedSettings(measurement.configured, configured),
      });
      measurement.configured = configured;
    }
  }

  private followApplications(): void {
    const { applications } = this.probe;
    for (const application of applications.all) {
      const { id, name, builtIn, tcp, isMainlyUdp } = application;
      const known = this.applications[id];
      const isWanted = hasTransactions(application) && isCurrent(application, applications);
      if (known && !isWanted) this.remove(known, this.applications);
      if (known || !isWanted) continue;
      const transport = tcp && !isMainlyUdp ? IpProtocol.Tcp : IpProtocol.Udp;
      const localIndex = builtIn && this.protocols.localIndexOf(application, 4, transport);
      const indexes = localIndex
        ? { localIndex, indexAfterRestart: localIndex }
        : this.ownIndexes.assign(name, this.all);
      this.applications[id] = this.add({ name, ...indexes, application }, typesOf(application));
    }
    this.list();
  }

  private followFilters(): void {
    const { all } = this.httpFilters;
    for (const [filter, known] of this.byFilter) {
      if (all.includes(filter)) continue;
      this.remove(known, this.filters);
      this.byFilter.delete(filter);
    }
    for (const filter of all) {
      if (this.byFilter.has(filter)) continue;
      const { name, settings } = filter;
      const slot = [...this.filters, undefined].indexOf(undefined);
      const identity = [name, settings.server, settings.match, settings.url].join(' ');
      const indexes = this.ownIndexes.assign(identity, this.all, settings.localIndex);
      const types = [Responsiveness.Transaction, Responsiveness.Throughput];
      this.filters[slot] = this.add({ name, ...indexes, filter }, types);
      this.byFilter.set(filter, this.filters[slot]);
    }
    this.list();
  }

  private add(facts: Omit<ApmApplication, 'measurements'>, types: readonly Responsiveness[]): ApmApplication {
    this.noteChange();
    const owner: ApmApplication = { application: undefined, filter: undefined, ...facts, measurements: [] };
    for (const type of types) owner.measurements.push(new Measurement(owner, type));
    return owner;
  }

  private remove(owner: ApmApplication, from: (ApmApplication | undefined)[]): void {
    this.noteChange();
    from[from.indexOf(owner)] = undefined;
    for (const measurement of owner.measurements)
      for (const listener of this.listeners) listener.stopped?.(measurement, true);
  }

  private list(): void {
    const owners = this.all.sort((a, b) => a.localIndex - b.localIndex);
    this.measurements = owners.flatMap(({ measurements }) => measurements);
  }

  private noteChange(): void {
    this.version++;
    this.identifier = undefined;
  }
}
