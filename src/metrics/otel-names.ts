import type { FamilyInfo } from './family';

/** Labels that OpenTelemetry's semantic conventions have a name for. Any other becomes `rmon.<label>`. */
const ATTRIBUTES: Readonly<Record<string, string>> = {
  application: 'network.protocol.name',
  client: 'client.address',
  direction: 'network.io.direction',
  host: 'network.peer.address',
  server: 'server.address',
  transport: 'network.transport',
};

const DIRECTIONS: Readonly<Record<string, string>> = { in: 'receive', out: 'transmit' };

/** By the end of the name; the first match counts. */
const UNITS: readonly { suffix: string; unit: string; staysInName?: boolean }[] = [
  { suffix: '_bits_per_second', unit: 'bit/s' },
  { suffix: '_bytes_per_second', unit: 'By/s' },
  { suffix: '_seconds', unit: 's' },
  // Often the only noun, as in rmon_link_bytes_total.
  { suffix: '_bytes', unit: 'By', staysInName: true },
  { suffix: '_ratio', unit: '1', staysInName: true },
];

export interface OtelNames {
  readonly name: string;
  readonly unit: string;
  /** In the order of the family's labels. */
  readonly attributes: readonly string[];
}

/** `{frame}` for a name that ends in `_frames`. */
function countedThing(name: string): string {
  const plural = /_([a-z]+[^su]s)$/.exec(name)?.[1];
  return plural ? `{${plural.replace(/ies$/, 'y').replace(/(?<=ch|sh|ss|x)es$|s$/, '')}}` : '';
}

/** `rmon_art_response_seconds` becomes `rmon.art.response`, in `s`. */
export function otelNamesOf({ name, labels, otel = {} }: FamilyInfo): OtelNames {
  const base = name.replace(/_total$/, '');
  const known = UNITS.find(({ suffix }) => base.endsWith(suffix));
  const stem = known && !known.staysInName ? base.slice(0, -known.suffix.length) : base;
  return {
    name: otel.name ?? stem.replace('_', '.').replace('_', '.'),
    unit: otel.unit ?? known?.unit ?? countedThing(base),
    attributes: labels.map((label) => otel.attributes?.[label] ?? ATTRIBUTES[label] ?? `rmon.${label}`),
  };
}

/** A label's value, in the words that the conventions give the attribute. */
export function attributeValueOf(attribute: string, value: string): string {
  return attribute === ATTRIBUTES.direction ? (DIRECTIONS[value] ?? value) : value;
}
