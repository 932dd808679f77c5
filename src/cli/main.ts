#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { codeOf, UserError } from '../common/errors';
import { printable } from '../common/text';
import { buildProgram } from './program';

// By default V8 lets garbage grow to three times the live heap, which under a flood is most of the memory.
setFlagsFromString('--heap-growing-percent=20');

function fail(error: unknown): never {
  if (error instanceof UserError) console.error(`rmon-exporter: ${printable(error.message)}`);
  else console.error(error);
  process.exit(1);
}

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error) => (codeOf(error) === 'EPIPE' ? process.exit(0) : fail(error)));

buildProgram().parseAsync().catch(fail);
