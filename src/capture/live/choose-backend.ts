import type { CaptureConfig } from '../../config/sections/capture';
import { messageOf, UserError } from '../../util/errors';
import type { Logger } from '../../util/logger';
import type { Backend } from './backend';

/** Loads native code only now, so that reading files needs none. */
export async function chooseBackend(choice: CaptureConfig['backend'], log: Logger): Promise<Backend> {
  if (choice === 'cap') return (await import('./cap-backend.js')).capBackend;
  try {
    return (await import('./libpcap-backend.js')).libpcapBackend;
  } catch (error) {
    const problem = `the libpcap backend cannot be loaded: ${messageOf(error).split('\n')[0]}`;
    if (choice === 'libpcap') throw new UserError(problem);
    return fallBackToCap(problem, log);
  }
}

async function fallBackToCap(problem: string, log: Logger): Promise<Backend> {
  const { capBackend, CapMissingError } = await import('./cap-backend.js');
  let announced = false;
  return {
    ...capBackend,
    async open(name, link, config) {
      const handle = await capBackend.open(name, link, config).catch((error: unknown) => {
        throw error instanceof CapMissingError ? new UserError(`${problem}; and ${error.message}`) : error;
      });
      if (!announced) log.warn(`${problem}; using cap, which is slower and cannot count dropped frames`);
      announced = true;
      return handle;
    },
  };
}
