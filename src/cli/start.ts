// The program's entry. The build joins it and all that it imports into dist/cli/main.js.
import { codeOf, UserError } from '../util/errors';
import { limitGarbage } from '../util/heap';
import { printable } from '../util/text';
import { buildProgram } from './program';

limitGarbage();

function fail(error: unknown): never {
  if (error instanceof UserError) console.error(`rmon-exporter: ${printable(error.message)}`);
  else console.error(error);
  process.exit(1);
}

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error) => (codeOf(error) === 'EPIPE' ? process.exit(0) : fail(error)));

buildProgram().parseAsync().catch(fail);
