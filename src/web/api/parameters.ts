import type { Range } from '../../overview/listing';
import { Subnet } from '../../util/subnet';
import { type Micros, Time } from '../../util/time';

const enum Paging {
  DefaultLimit = 100,
  MostRows = 1000,
  /** A page costs as much as all the rows before it. */
  Deepest = 10_000,
}

/** A fault of the request. Its message is the answer. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** A query string that is refused unless every part of it is understood. */
export class Parameters {
  constructor(
    private readonly values: URLSearchParams,
    allowed: readonly string[],
  ) {
    for (const name of values.keys()) {
      if (!allowed.includes(name))
        throw new ApiError(400, `unknown parameter "${name}"; this route takes ${allowed.join(', ')}`);
      if (values.getAll(name).length > 1) throw new ApiError(400, `${name} is given twice`);
    }
  }

  text(name: string): string | undefined {
    return this.values.get(name) ?? undefined;
  }

  /** The first choice is the default. */
  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const text = this.text(name) ?? choices[0];
    if (!choices.includes(text as Choice) && this.values.has(name))
      throw new ApiError(400, `${name} must be one of ${choices.join(', ')}`);
    return text as Choice;
  }

  subnet(name: string): Subnet | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const subnet = Subnet.parse(text);
    if (!subnet) throw new ApiError(400, `${name} must be an IP address or a subnet, such as 10.1.0.0/16`);
    return subnet;
  }

  timestamp(name: string): Micros | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (!/^\d{1,12}(?:\.\d+)?$/.test(text)) throw new ApiError(400, `${name} must be in seconds since 1970`);
    return Number(text) * Time.Second;
  }

  range(): Range {
    return {
      offset: this.integer('offset', 0, Paging.Deepest) ?? 0,
      limit: this.integer('limit', 1, Paging.MostRows) ?? Paging.DefaultLimit,
    };
  }

  integer(name: string, least: number, most: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most)
      throw new ApiError(400, `${name} must be a whole number from ${least} to ${most}`);
    return Number(text);
  }
}
