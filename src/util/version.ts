import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const PACKAGE_ROOT: string = join(__dirname, '..', '..');

/** For files that the build makes. `__dirname` is no use, as the program is one bundle. */
export const DIST: string = join(PACKAGE_ROOT, 'dist');

export const VERSION: string = (
  JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string }
).version;
