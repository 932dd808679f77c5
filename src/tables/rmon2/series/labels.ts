import { Layer, type ProtocolEntry } from '../protocol-entry';

export interface ProtocolLabels {
  readonly network: string;
  readonly transport: string;
  /** The name of the highest known layer. */
  readonly application: string;
}

const UNKNOWN = 'unknown';

export function protocolLabels(protocol: ProtocolEntry): ProtocolLabels {
  const { layer, ipVersion, name, parent, network } = protocol;
  if (ipVersion === 0) {
    const known = layer === Layer.Link ? UNKNOWN : network.name;
    return { network: known, transport: 'none', application: known };
  }
  const application = layer === Layer.Network ? UNKNOWN : name;
  const transport = layer === Layer.Application ? parent!.name : application;
  return { network: `ipv${ipVersion}`, transport, application };
}

/** Gives each label a number to key its series by, for as long as the process runs. */
export class LabelNumbers {
  readonly labels: string[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(label: string): number {
    let number = this.numbers.get(label);
    if (number === undefined) this.numbers.set(label, (number = this.labels.push(label) - 1));
    return number;
  }
}
