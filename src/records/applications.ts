import type { ApplicationRule } from '../config/sections/applications';
import { IpProtocol } from '../decode/numbers';
import type { Address } from '../util/address';
import { ConfigError } from '../util/errors';
import { isInRanges } from '../util/number-range';
import { SERVICES, type Service } from './services';

export interface Application extends Service {
  /** Small, and the same for as long as the process runs. */
  readonly id: number;
  readonly builtIn: boolean;
}

/** A configured rule, with its names resolved. */
export interface Override {
  readonly rule: ApplicationRule;
  readonly application: Application;
  /** The protocol to read the payload as, if the rule says. */
  readonly protocol: Application | undefined;
  /** False if only the rule's name says so. A connection's content then has the last word, as it may be TLS. */
  readonly isForced: boolean;
}

/** Whether `name` is `pattern`, or lies below it when that is written `*.example.com`. */
export function matchesHostName(pattern: string, name: string): boolean {
  return pattern.startsWith('*.') ? name.endsWith(pattern.slice(1)) : name === pattern;
}

/** Every application that the probe can name: its protocols, well-known services and the user's own. */
export class Applications {
  /** By id. */
  readonly all: Application[] = [];
  /** Neither TCP nor UDP, and no known protocol. */
  readonly other: Application;
  readonly tcp: Application;
  readonly udp: Application;
  overrides: readonly Override[] = [];
  private readonly byName = new Map<string, Application>();
  /** Ids by port, TCP's then UDP's. */
  private readonly byPort = new Uint8Array(2 * 65_536);
  private readonly byTlsPort = new Map<number, Application>();

  constructor(private readonly protocols: readonly Service[]) {
    this.other = this.add({ name: 'other' }, true);
    this.tcp = this.add({ name: 'tcp' }, true);
    this.udp = this.add({ name: 'udp' }, true);
    for (const service of [...protocols, ...SERVICES]) {
      const { id } = this.find(service.name) ?? this.add(service, true);
      for (const port of service.tcp ?? []) this.byPort[port] ||= id;
      for (const port of service.udp ?? []) this.byPort[65_536 + port] ||= id;
      for (const port of service.tlsPorts ?? []) this.byTlsPort.set(port, this.all[id]);
    }
  }

  configure(rules: readonly ApplicationRule[]): void {
    this.overrides = rules.map((rule, position) => {
      if (rule.protocol !== undefined && !this.isReadable(rule.protocol)) {
        const known = [this.tcp, ...this.protocols].map(({ name }) => name).join(', ');
        throw new ConfigError(['applications', position, 'protocol'], `expected one of ${known}`);
      }
      const protocol = rule.protocol ?? (this.isReadable(rule.name) ? rule.name : undefined);
      return {
        rule,
        application: this.named(rule.name),
        protocol: protocol ? this.named(protocol) : undefined,
        isForced: rule.protocol !== undefined || rule.name === this.tcp.name,
      };
    });
  }

  find(name: string): Application | undefined {
    return this.byName.get(name);
  }

  /** The application of that name, which is added if it is new. */
  named(name: string): Application {
    return this.byName.get(name) ?? this.add({ name }, false);
  }

  /** What a well-known port suggests. */
  onPort(ipProtocol: number, port: number): Application | undefined {
    if (ipProtocol !== IpProtocol.Tcp && ipProtocol !== IpProtocol.Udp) return undefined;
    const id = this.byPort[ipProtocol === IpProtocol.Tcp ? port : 65_536 + port];
    return id === 0 ? undefined : this.all[id];
  }

  /** What TLS on this port usually carries. */
  insideTls(port: number): Application | undefined {
    return this.byTlsPort.get(port);
  }

  /** What to call a flow that nothing else names. */
  fallback(ipProtocol: number): Application {
    return ipProtocol === IpProtocol.Tcp ? this.tcp : ipProtocol === IpProtocol.Udp ? this.udp : this.other;
  }

  /** The first configured rule that a server matches. */
  override(ipProtocol: number, server: Address, port: number, tlsName?: string): Override | undefined {
    const transport = this.fallback(ipProtocol);
    if (transport === this.other) return undefined;
    for (const override of this.overrides) {
      const { rule } = override;
      if (rule.transport && rule.transport !== transport.name) continue;
      if (rule.ports && !isInRanges(rule.ports, port)) continue;
      if (rule.addresses && !rule.addresses.some((subnet) => subnet.contains(server))) continue;
      if (rule.tls_names && !rule.tls_names.some((name) => tlsName && matchesHostName(name, tlsName)))
        continue;
      return override;
    }
    return undefined;
  }

  private isReadable(name: string): boolean {
    return name === this.tcp.name || this.protocols.some((protocol) => protocol.name === name);
  }

  private add(service: Service, builtIn: boolean): Application {
    // Spelt out, so that all have one shape for V8. The type makes sure that none is missing.
    const { name, tcp, udp, isUnparsed, isUnpaired, tlsPorts, sharesPortWithTls, dbSystem, isMainlyUdp } =
      service;
    const traits = { isUnparsed, isUnpaired, tlsPorts, sharesPortWithTls, dbSystem, isMainlyUdp };
    const application = { id: this.all.length, name, builtIn, tcp, udp, ...traits } satisfies Record<
      keyof Application,
      unknown
    >;
    this.all.push(application);
    this.byName.set(name, application);
    return application;
  }
}
