// The program's entry. The build joins it and all that it imports into dist/cli/main.js.
import { limitGarbage } from '../util/heap';
import { fail } from './exit';
import { buildProgram } from './program';

limitGarbage();

// A log that cannot be written loses its lines, and the work goes on.
process.stderr.on('error', () => {});

buildProgram().parseAsync().catch(fail);
