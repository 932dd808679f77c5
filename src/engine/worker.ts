// A worker thread's entry: one capture and its meter. The build joins it into dist/engine/worker-bundle.js.
import { parentPort } from 'node:worker_threads';
import { captureOf } from '../capture/capture-plan';
import type { CaptureSource } from '../capture/capture-source';
import { openHandles } from '../capture/live/open-handles';
import { DelayLine } from '../capture/secrets/delay-line';
import { PROTOCOLS } from '../protocols';
import { RecordQueue } from '../records/queue';
import type { RecordOutlet } from '../records/writer';
import { UserError } from '../util/errors';
import { watchHeap } from '../util/heap';
import type { Logger } from '../util/logger';
import { Meter } from './meter';
import { settingsFromJson } from './meter-settings';
import type { Call, WorkerCalls, WorkerMessage } from './threads/messages';

function post(message: WorkerMessage): void {
  parentPort!.postMessage(message);
}

const log: Logger = {
  info: (message) => post({ type: 'log', level: 'info', message }),
  warn: (message) => post({ type: 'log', level: 'warn', message }),
  error: (message) => post({ type: 'log', level: 'error', message }),
};

function outletTo(queue: RecordQueue): RecordOutlet {
  return {
    send(bytes, length) {
      if (queue.push(bytes, length)) post({ type: 'records' });
    },
    get wantsFrames() {
      return queue.wantsFrames;
    },
  };
}

let capture: CaptureSource;
let meter: Meter;

const calls: WorkerCalls = {
  async open(plan, config) {
    capture = captureOf(plan, config, log);
    await capture.open();
    return capture.status;
  },
  attach(setUp, settings, memory) {
    const outlet = outletTo(new RecordQueue(memory));
    meter = new Meter(setUp, settingsFromJson(settings), capture.status, outlet, PROTOCOLS);
  },
  async run() {
    const delayLine = capture.kind === 'interface' && meter.followsKeyLog ? new DelayLine(meter) : undefined;
    await capture.run(delayLine ?? meter);
    delayLine?.flush();
    if (capture.kind === 'file') meter.finish();
    else meter.flush();
  },
  configure: (settings) => meter.configure(settingsFromJson(settings)),
  configureCapture: async (config) => capture.configure?.(config),
  stop: () => capture.stop(),
};

async function answer({ id, method, args }: Call): Promise<void> {
  try {
    post({ type: 'result', id, value: await (calls[method] as (...args: unknown[]) => unknown)(...args) });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    post({ type: 'refusal', id, message: error.message });
  }
}

parentPort!.on('message', (call: Call) => void answer(call));
openHandles.onChange = (handle, isOpen) => post({ type: 'handle', handle, isOpen });
watchHeap((bytes) => post({ type: 'heap', bytes }));
