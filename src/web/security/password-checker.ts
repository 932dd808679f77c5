import { createHmac, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const MAX_WAITING = 16;
const MAX_REMEMBERED = 256;

/** bcrypt is slow by design, and even its asynchronous form holds a thread for 100 ms at a time. */
const WORKER_SOURCE = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { compareSync } = require(workerData);
  parentPort.on('message', ([password, hash]) => parentPort.postMessage(compareSync(password, hash)));
`;

/** Compares passwords with bcrypt hashes on a thread of its own, and remembers the results. */
export class PasswordChecker {
  private readonly secret = randomBytes(32);
  /** Kept apart, so that wrong guesses cannot push out the right password. */
  private readonly right = new Set<string>();
  private readonly wrong = new Set<string>();
  private readonly waiting = new Map<string, Promise<boolean>>();
  private queue: Promise<unknown> = Promise.resolve();
  private worker: Worker | undefined;

  /** Undefined when too many checks are waiting already. */
  check(user: string, password: string, hash: string): Promise<boolean> | boolean | undefined {
    const key = createHmac('sha256', this.secret).update(`${hash}:${user}:${password}`).digest('base64');
    if (this.right.has(key) || this.wrong.has(key)) return this.right.has(key);
    if (!this.waiting.has(key) && this.waiting.size < MAX_WAITING) {
      const result = this.queue.then(() => this.compare(key, password, hash));
      this.waiting.set(key, result);
      this.queue = result.catch(() => {});
    }
    return this.waiting.get(key);
  }

  private async compare(key: string, password: string, hash: string): Promise<boolean> {
    try {
      this.worker ??= new Worker(WORKER_SOURCE, { eval: true, workerData: require.resolve('bcryptjs') });
      this.worker.postMessage([password, hash]);
      const [matches] = (await once(this.worker, 'message')) as [boolean];
      const results = matches ? this.right : this.wrong;
      if (results.size >= MAX_REMEMBERED) results.clear();
      results.add(key);
      return matches;
    } catch (error) {
      this.stopWorker();
      throw error;
    } finally {
      this.waiting.delete(key);
      if (this.waiting.size === 0) this.stopWorker();
    }
  }

  private stopWorker(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
