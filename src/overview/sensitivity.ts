// What redaction does to each text of the API. A field that is not listed as safe is dropped.
import { SHOWN_FIELDS, type ShownName } from '../records/parsed-fields';
import type { Report } from './model';

/** `plain` text is shown as it is, the `addresses` in a text are replaced, and a `secret` is dropped. */
type Sensitivity = 'plain' | 'addresses' | 'secret';

/** The names of the fields that hold text, at any depth. */
type TextFields<Value, Name = never> = Value extends string
  ? Name
  : Value extends readonly (infer Item)[]
    ? TextFields<Item, Name>
    : Value extends object
      ? { [Key in keyof Value]-?: TextFields<Value[Key], Key> }[keyof Value]
      : never;

/** The compiler demands an entry for every field of the model, except those that declare their own. */
const OF_THE_MODEL: Record<Exclude<TextFields<Report>, ShownName>, Sensitivity> = {
  client: 'addresses',
  proxied_client: 'addresses',
  server: 'addresses',
  host: 'addresses',
  peer: 'addresses',
  subnet: 'addresses',
  prefixes: 'addresses',
  addresses: 'addresses',
  waiting_addresses: 'addresses',
  title: 'addresses',
  detail: 'addresses',
  evidence: 'addresses',
  message: 'addresses',
  client_name: 'secret',
  server_name: 'secret',
  host_name: 'secret',
  peer_name: 'secret',
  // A filter would be of no use without its addresses.
  wireshark_filter: 'secret',
  version: 'plain',
  source: 'plain',
  name: 'plain',
  kind: 'plain',
  window: 'plain',
  code: 'plain',
  application: 'plain',
  applications: 'plain',
  network: 'plain',
  transport: 'plain',
  outcome: 'plain',
  cause: 'plain',
  reason: 'plain',
  alarm: 'plain',
  description: 'plain',
  variable: 'plain',
  failure: 'plain',
};

export const SENSITIVITIES: ReadonlyMap<string, Sensitivity> = new Map([
  ...Object.entries(OF_THE_MODEL),
  ...SHOWN_FIELDS.map(({ name, isSensitive }) => [name, isSensitive ? 'secret' : 'plain'] as const),
]);
