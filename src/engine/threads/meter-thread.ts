import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { closeAbandoned } from '../../capture/live/open-handles';
import { messageOf, UserError } from '../../util/errors';
import { workerHeaps } from '../../util/heap';
import type { Logger } from '../../util/logger';
import { DIST } from '../../util/version';
import type { Call, WorkerCalls, WorkerMessage } from './messages';

/** What a call rejects with when its worker is gone. */
export class WorkerDied extends Error {}

interface Caller {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** The main thread's end of one worker. */
export class MeterThread {
  private readonly worker = new Worker(join(DIST, 'engine', 'worker-bundle.js'));
  private readonly callers = new Map<number, Caller>();
  private readonly handles = new Set<bigint>();
  private calls = 0;
  private death: WorkerDied | undefined = undefined;

  constructor(
    private readonly log: Logger,
    private readonly onRecords: () => void,
  ) {
    const { worker } = this;
    const { threadId } = worker;
    let reason = 'it exited';
    worker.on('message', (message: WorkerMessage) => this.receive(message, threadId));
    worker.on('error', (error) => (reason = messageOf(error)));
    worker.on('exit', () => void this.bury(reason, threadId));
  }

  call<Method extends keyof WorkerCalls>(
    method: Method,
    ...args: Parameters<WorkerCalls[Method]>
  ): Promise<Awaited<ReturnType<WorkerCalls[Method]>>> {
    if (this.death) return Promise.reject(this.death);
    const call: Call = { id: ++this.calls, method, args };
    this.worker.postMessage(call);
    return new Promise((resolve, reject) => this.callers.set(call.id, { resolve, reject }));
  }

  /** For a call whose answer does not matter. Whoever awaits `run` hears of a death. */
  tell<Method extends keyof WorkerCalls>(method: Method, ...args: Parameters<WorkerCalls[Method]>): void {
    this.call(method, ...args).catch(() => {});
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }

  private receive(message: WorkerMessage, threadId: number): void {
    switch (message.type) {
      case 'records':
        return this.onRecords();
      case 'log':
        return this.log[message.level](message.message);
      case 'heap':
        return void workerHeaps.set(threadId, message.bytes);
      case 'handle':
        return void (message.isOpen ? this.handles.add(message.handle) : this.handles.delete(message.handle));
      case 'result':
        this.callers.get(message.id)!.resolve(message.value);
        break;
      case 'refusal':
        this.callers.get(message.id)!.reject(new UserError(message.message));
    }
    this.callers.delete(message.id);
  }

  private async bury(reason: string, threadId: number): Promise<void> {
    workerHeaps.delete(threadId);
    await closeAbandoned(this.handles);
    this.death = new WorkerDied(reason);
    for (const caller of this.callers.values()) caller.reject(this.death);
  }
}
