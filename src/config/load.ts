import type { z } from 'zod';
import { UserError } from '../util/errors';
import { printable } from '../util/text';
import { type KeyPath, showPath } from './loader/key-path';
import { readText } from './loader/read-text';
import { validate } from './loader/validate';
import type { YamlFile } from './loader/yaml-file';

export type { KeyPath };

export interface LoadedConfig<Value> {
  readonly config: Value;
  /** For checks that come after loading: an error that reads `file:line: key: message`. */
  readonly errorAt: (path: KeyPath, message: string) => UserError;
}

async function parseFile(path: string): Promise<YamlFile> {
  const text = await readText(path);
  const { YamlFile } = await import('./loader/yaml-file.js');
  return new YamlFile(printable(path), text);
}

/** Reads a YAML file by a schema. Without a file, or with an empty one, gives the schema's defaults. */
export async function loadConfig<Value>(
  schema: z.ZodType<Value>,
  path?: string,
): Promise<LoadedConfig<Value>> {
  const file = path === undefined ? undefined : await parseFile(path);
  const errorAt = (keys: KeyPath, message: string): UserError => {
    const place = file && `${path}:${file.lineOf(keys)}`;
    return new UserError(printable([place, showPath(keys), message].filter(Boolean).join(': ')));
  };
  const result = validate(schema, file?.data ?? {});
  if ('message' in result) throw errorAt(result.path, result.message);
  return { config: result.value, errorAt };
}
