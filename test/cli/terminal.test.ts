import { CaptureStatus } from '../../src/capture/capture-source';
import { withProgress } from '../../src/cli/progress';
import { serve } from '../support/exporter';

describe('the progress bar', () => {
  const { isTTY } = process.stderr;

  afterEach(() => {
    process.stderr.isTTY = isTTY;
    jest.restoreAllMocks();
    jest.useRealTimers();
  });

  async function shown(onTerminal: boolean, bytesTotal?: number) {
    jest.useFakeTimers();
    process.stderr.isTTY = onTerminal;
    const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
    const status = Object.assign(new CaptureStatus(), { bytesRead: 50e6, bytesTotal });
    await withProgress([status], () => jest.advanceTimersByTimeAsync(250));
    return write.mock.calls.map(([text]) => String(text).replace('\r\x1b[K', ''));
  }

  test('shows the share of a file, and clears its line', async () => {
    expect(await shown(true, 100e6)).toEqual([`[${'#'.repeat(15)}${'.'.repeat(15)}] 50% 50 MB`, '']);
  });

  test('shows only the amount of a stream', async () => {
    expect(await shown(true)).toEqual(['read 50 MB', '']);
  });

  test('stays out of a log file', async () => {
    expect(await shown(false, 100e6)).toEqual([]);
  });
});

test('the JSON log is one object a line', async () => {
  const { code, stderr } = await (await serve(['--demo', '--log.format', 'json'])).stop();
  const lines = stderr.trim().split('\n');
  expect(code).toBe(0);
  expect(lines.map((line) => JSON.parse(line)).at(-1)).toMatchObject({
    level: 'info',
    msg: 'stopping on SIGTERM',
  });
});
