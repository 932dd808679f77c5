// The Jest environment of `npm run test:quick`. No list says which tests are quick: a test is skipped at the
// moment that it, or a hook before it, tries to start a process or to run built code in a thread.
const childProcess = require('node:child_process');
const workerThreads = require('node:worker_threads');
const { TestEnvironment } = require('jest-environment-node');

const STARTERS = ['exec', 'execFile', 'execFileSync', 'execSync', 'fork', 'spawn', 'spawnSync'];
const REFUSAL = 'test:quick starts no process and no thread';

const isRefusal = (error) => [error].flat().some((each) => String(each?.message).includes(REFUSAL));

module.exports = class QuickEnvironment extends TestEnvironment {
  /** Tests get Node's own modules and no copies, so the replaced functions are put back after each file. */
  #replaced = [...STARTERS.map((name) => [childProcess, name]), [workerThreads, 'Worker']].map(
    ([owner, name]) => ({ owner, name, original: owner[name] }),
  );
  /** The code under test may catch the refusal, and the test then fails in some other way. */
  #wasRefused = false;

  async setup() {
    await super.setup();
    const refuse = () => {
      this.#wasRefused = true;
      throw new Error(REFUSAL);
    };
    for (const { owner, name } of this.#replaced)
      owner[name] = function () {
        refuse();
      };
  }

  handleTestEvent({ name, test }) {
    if (name === 'test_start') this.#wasRefused = false;
    if (name !== 'test_done' || !(this.#wasRefused || test.errors.some(isRefusal))) return;
    test.errors = [];
    test.status = 'skip';
  }

  async teardown() {
    for (const { owner, name, original } of this.#replaced) owner[name] = original;
    await super.teardown();
  }
};
