import { HEADER_NAME, HEADER_VALUE } from '../config/wire-values';
import { UserError } from '../util/errors';
import { type Micros, Time } from '../util/time';

export interface Variable {
  readonly name: string;
  readonly value: string;
}

const LONGEST_TIMER_MS = 2 ** 30;

/** Reads OpenTelemetry's variables. Unlike the SDK, it refuses a bad value instead of using a default. */
export class Environment {
  constructor(
    readonly signal: 'METRICS' | 'TRACES',
    private readonly variables: NodeJS.ProcessEnv = process.env,
  ) {}

  get isDisabled(): boolean {
    return isTrue(this.get('OTEL_SDK_DISABLED'));
  }

  /** Whether OTLP is among the signal's exporters. Undefined if none are named. */
  get choosesOtlp(): boolean | undefined {
    const exporters = this.get(`OTEL_${this.signal}_EXPORTER`);
    return exporters && /\botlp\b/i.test(exporters.value);
  }

  get(name: string): Variable | undefined {
    const value = this.variables[name]?.trim();
    return value ? { name, value } : undefined;
  }

  /** The exporter's variable for this signal, or else the one for all signals. */
  exporter(suffix: string): Variable | undefined {
    return (
      this.get(`OTEL_EXPORTER_OTLP_${this.signal}_${suffix}`) ?? this.get(`OTEL_EXPORTER_OTLP_${suffix}`)
    );
  }

  headers(): Record<string, string> {
    const variables = ['OTEL_EXPORTER_OTLP_HEADERS', `OTEL_EXPORTER_OTLP_${this.signal}_HEADERS`];
    return Object.fromEntries(variables.flatMap((name) => headersOf(this.get(name))));
  }
}

function headersOf(variable: Variable | undefined): [string, string][] {
  if (!variable) return [];
  const pairs = variable.value.split(',').filter((pair) => pair.trim());
  return pairs.map((pair) => {
    const [, name = '', encoded = ''] = /^([^=]*)=(.*)$/.exec(pair)?.map((part) => part.trim()) ?? [];
    const value = urlDecoded(encoded);
    if (HEADER_NAME.test(name) && value !== undefined && HEADER_VALUE.test(value)) return [name, value];
    throw new UserError(`${variable.name}: expected name=value pairs with commas between, in URL encoding`);
  });
}

function urlDecoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

export function choiceOf<Choice extends string>(
  variable: Variable | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  if (!variable) return undefined;
  const choice = choices.find((name) => name === variable.value.toLowerCase());
  if (!choice) throw new UserError(`${variable.name}: expected ${choices.join(' or ')}`);
  return choice;
}

export function durationOf(variable: Variable | undefined): Micros | undefined {
  if (!variable) return undefined;
  const milliseconds = Number(variable.value);
  if (!(milliseconds >= 1 && milliseconds <= LONGEST_TIMER_MS)) {
    throw new UserError(`${variable.name}: expected a number of milliseconds, from 1 to ${LONGEST_TIMER_MS}`);
  }
  return milliseconds * Time.Millisecond;
}

/** 0 means no limit. The SDK wants one, so it gets twelve days. */
export function timeoutOf(variable: Variable | undefined): Micros | undefined {
  return Number(variable?.value) === 0 ? LONGEST_TIMER_MS * Time.Millisecond : durationOf(variable);
}

export function isTrue(variable: Variable | undefined): boolean {
  return variable?.value.toLowerCase() === 'true';
}
