import { z } from 'zod';
import { resolveApplicationCase } from './application-case';
import { alarmsSection } from './sections/alarms';
import { alertmanagerSection } from './sections/alarms-alertmanager';
import { applicationsSection } from './sections/applications';
import { captureSection } from './sections/capture';
import { diagnosisSection } from './sections/diagnosis';
import { flowsSection } from './sections/flows';
import { histogramsSection } from './sections/histograms';
import { hostsSection, namesSection } from './sections/names';
import { otlpSection } from './sections/otlp';
import { overviewSection } from './sections/overview';
import { delaySections } from './sections/response-time';
import { rmonSections } from './sections/rmon';
import { rmon2Sections } from './sections/rmon2';
import { snmpSection } from './sections/snmp';
import { tlsSection } from './sections/tls';
import type { Selection } from './selection';

const sections = z.strictObject({
  state_dir: z.string().min(1).optional().describe('Where what must survive a restart is kept.'),
  capture: captureSection,
  flows: flowsSection,
  applications: applicationsSection,
  hosts: hostsSection,
  names: namesSection,
  tls: tlsSection,
  diagnosis: diagnosisSection,
  ...delaySections,
  ...rmonSections,
  ...rmon2Sections,
  histograms: histogramsSection,
  overview: overviewSection,
  otlp: otlpSection,
  snmp: snmpSection,
  alarms: alarmsSection,
  alertmanager: alertmanagerSection,
});

export const configSchema = sections.superRefine(resolveApplicationCase, {
  when: ({ issues }) => issues.length === 0,
});

/** What only the flags of `analyze` can set. */
interface FromFlags {
  readonly selection?: Selection;
  /** Every transaction is shown, and not only the slow and the failed. */
  readonly listsAll?: boolean;
}

/** The configuration with its defaults filled in. Durations are microseconds. */
export type Config = z.output<typeof sections> & FromFlags;
