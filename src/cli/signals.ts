export type HangUps = (handler: () => void) => void;

/** Keeps SIGHUP from ending a process that is still starting. One that comes early waits for the handler. */
export function holdHangUps(): HangUps {
  let isWaiting = false;
  let handle = (): void => void (isWaiting = true);
  process.on('SIGHUP', () => handle());
  return (handler) => {
    handle = handler;
    if (isWaiting) handler();
  };
}

export function stopSignal(): Promise<string> {
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, resolve);
  });
}
