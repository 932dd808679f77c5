// The program's entry. The build joins it and all that it imports into dist/cli/main.js.
import { limitGarbage } from '../util/heap';
import { fail, failToWrite } from './exit';
import { buildProgram } from './program';

limitGarbage();

process.stdout.on('error', (error) => failToWrite('to standard output', error));
// A log that cannot be written loses its lines, and the work goes on.
process.stderr.on('error', () => {});

buildProgram().parseAsync().catch(fail);
