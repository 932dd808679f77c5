import { tempFile } from './processes';

/** An environment in which these modules fail to load, as on a machine that lacks them. */
export function withoutModules(...names: string[]) {
  const hook = tempFile(
    'without-modules.js',
    `const Module = require('node:module');
     const load = Module._load;
     Module._load = function (name, ...rest) {
       if (${JSON.stringify(names)}.includes(name)) throw new Error("Cannot find module '" + name + "'");
       return load.call(this, name, ...rest);
     };`,
  );
  return { NODE_OPTIONS: `--require ${hook}` };
}
