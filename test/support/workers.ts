import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFile, tempFolder } from './processes';

/** An environment in which `kill` makes one worker thread of the program die, without any clean-up of its own. */
export function dyingWorker() {
  const trigger = join(tempFolder(), 'trigger');
  const preload = tempFile(
    'preload.js',
    `const fs = require('node:fs');
     function check() {
       let how;
       try {
         // Only one worker can rename it.
         fs.renameSync(${JSON.stringify(trigger)}, ${JSON.stringify(`${trigger}.taken`)});
         how = fs.readFileSync(${JSON.stringify(`${trigger}.taken`)}, 'utf8');
       } catch {
         return;
       }
       if (how === 'throw') throw new Error('a bug');
       process.exit(1);
     }
     if (!require('node:worker_threads').isMainThread) {
       check();
       setInterval(check, 20).unref();
     }`,
  );
  return {
    env: { NODE_OPTIONS: `--require ${preload}` },
    kill: (how: 'throw' | 'exit at once') => writeFileSync(trigger, how),
  };
}
