import { z } from 'zod';
import { wholeSeconds } from '../values';

export const ALARM_TABLES = ['rmon', 'hc', 'huawei', 'h3c'] as const;
const SAMPLE_TYPES = ['absolute', 'delta', 'rate'] as const;
const STARTUP_MODES = ['rising', 'falling', 'rising_or_falling'] as const;
const MAX_ALARMS = 256;

const labelName = z
  .string()
  .regex(/^(?!__)[a-zA-Z_]\w*$/, 'expected letters, digits and _, and no __ in front');
const labelValue = z
  .union([z.string().max(2000), z.number(), z.boolean()], 'expected text')
  .transform(String);

export const alertLabels = z
  .record(labelName, labelValue)
  .refine(
    (labels) => !('alertname' in labels || 'alarm' in labels),
    "alertname and alarm are the alarm's name",
  )
  .prefault({});

const threshold = z.union(
  [
    z.number(),
    z
      .string()
      .regex(/^-?\d{1,20}$/, 'expected a number')
      .transform(BigInt),
  ],
  'expected a number',
);

function thresholdFault(value: number | bigint): string | undefined {
  if (typeof value === 'bigint')
    return BigInt.asIntN(65, value) === value && value !== -(2n ** 64n)
      ? undefined
      : 'expected at most 64 bits';
  if (!Number.isInteger(value))
    return 'samples are whole numbers: multiply the variable, and give a whole threshold';
  return Number.isSafeInteger(value)
    ? undefined
    : 'put a number beyond 2^53 in quotes, so that it stays exact';
}

const alarm = z
  .strictObject({
    name: z
      .string()
      .regex(/^\P{Cc}{1,127}$/u, 'expected 1 to 127 printable characters')
      .refine(
        (name) => !/Entry\.\d+$/.test(name),
        'names such as alarmEntry.1 are kept for alarms made over SNMP',
      )
      .describe('The label `alarm`, and the name of the alert.'),
    variable: z.string().min(1).optional().describe('A MIB variable, by name or OID, or a formula of them.'),
    promql: z
      .string()
      .min(1)
      .optional()
      .describe('In place of variable: an expression that only the rule file evaluates.'),
    sample: z
      .enum(SAMPLE_TYPES)
      .default('absolute')
      .describe('The value, its change over the interval, or that change per second.'),
    interval: wholeSeconds('30d').prefault('30s').describe('The time between samples.'),
    rising: threshold.describe('A sample at or above this raises the alarm.'),
    falling: threshold.describe('A sample at or below this clears it.'),
    startup: z.enum(STARTUP_MODES).default('rising').describe('Which event the first sample may cause.'),
    description: z.string().max(2000).default('').describe('What the alarm means, for whoever receives it.'),
    labels: alertLabels.describe('Added to the alert, such as severity.'),
    annotations: z
      .record(labelName, labelValue)
      .prefault({})
      .describe('Added to the alert, such as runbook_url.'),
    table: z
      .enum(ALARM_TABLES)
      .optional()
      .describe('The SNMP table, and so the trap. Default: the first that fits.'),
    index: z
      .int()
      .min(1)
      .max(65_535)
      .optional()
      .describe('The row in that table. Default: the first free one from 60001.'),
  })
  .superRefine((value, context) => {
    const refuse = (message: string | undefined, ...path: string[]): void => {
      if (message) context.addIssue({ code: 'custom', message, path });
    };
    if ((value.variable === undefined) === (value.promql === undefined))
      return refuse('give one of variable and promql');
    for (const key of ['rising', 'falling'] as const)
      if (value.variable) refuse(thresholdFault(value[key]), key);
    for (const key of ['table', 'index'] as const)
      if (value.promql && value[key]) refuse('a promql alarm has no SNMP row', key);
    if (value.falling > value.rising)
      refuse(
        `the falling threshold ${value.falling} is above the rising threshold ${value.rising}`,
        'falling',
      );
  });

export const alarmsSection = z
  .array(alarm)
  .max(MAX_ALARMS)
  .superRefine((alarms, context) =>
    alarms.forEach(({ name }, position) => {
      if (alarms.findIndex((other) => other.name === name) < position)
        context.addIssue({
          code: 'custom',
          message: `two alarms are named ${name}`,
          path: [position, 'name'],
        });
    }),
  )
  .default([])
  .describe('Thresholds with hysteresis. Each gives traps, alerts and Prometheus rules.');

export type AlarmConfig = z.output<typeof alarm>;
export type AlarmTable = (typeof ALARM_TABLES)[number];
export type SampleType = (typeof SAMPLE_TYPES)[number];
export type StartupMode = (typeof STARTUP_MODES)[number];
