import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { CaptureReader } from '../../src/capture/format/capture-reader';
import { DelayLine } from '../../src/capture/secrets/delay-line';
import { KeyLogParser } from '../../src/capture/secrets/key-log';
import { KeyLogFile } from '../../src/capture/secrets/key-log-file';
import { feed, ms, Scenario, timestampOf, toPcapng } from '../../src/synthetic';
import type { TlsSecret } from '../../src/util/tls-secret';
import { framesOf, read, recordingSink } from '../capture/reading';
import { fuzzOptions, times } from '../fuzz/runs';
import { tempFile, tempFolder } from '../support/processes';

const line = (id: number) => `CLIENT_RANDOM ${id.toString(16).padStart(64, '0')} ${'5e'.repeat(48)}\n`;
const badLine = (number: number) => `line ${number} is not a TLS secret, and is skipped`;

function listener() {
  const ids = new Set<number>();
  const faults: string[] = [];
  return {
    heard: () => ({ ids: [...ids], faults }),
    secret: ({ clientRandom }: TlsSecret) =>
      void ids.add(Buffer.from(clientRandom, 'latin1').readUInt32BE(28)),
    fault: (fault: string) => void faults.push(fault),
  };
}

function parse(...pieces: Buffer[]) {
  const told = listener();
  const parser = new KeyLogParser(told);
  for (const piece of pieces) parser.write(piece);
  parser.end();
  return told.heard();
}

describe('the format', () => {
  const text = `# comment\n${line(1)}\n${line(9).slice(0, 100)}\nEXPORTER_SECRET 0a 0b\n${line(2)}`;

  test.each([
    ['as it is', Buffer.from(text)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['upper case', Buffer.from(text.toUpperCase())],
    ['more blanks', Buffer.from(text.replaceAll(' ', ' \t').replaceAll('\n', ' \n '))],
    ['no last line end', Buffer.from(text.trim())],
  ])('%s, cut anywhere', (_, bytes) => {
    for (let cut = 0; cut < bytes.length; cut++)
      expect(parse(bytes.subarray(0, cut), bytes.subarray(cut))).toEqual({
        ids: [1, 2],
        faults: [badLine(4)],
      });
  });

  test('a file of something else gives few warnings', () => {
    const { faults } = parse(Buffer.from('prose\n'.repeat(1000)));
    expect(faults).toHaveLength(20);
    expect(faults[19]).toMatch(/further bad lines are not reported/);
  });

  test('no noise hides the line after it, or is quoted', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 3000, size: 'max' }), (noise) => {
        const { ids, faults } = parse(Buffer.from(noise), Buffer.from(`\n${line(7)}`));
        expect(ids).toEqual([7]);
        expect(
          faults.filter((fault) => !/^line \d+ is not a TLS secret, and is skipped/.test(fault)),
        ).toEqual([]);
      }),
      fuzzOptions(1, 100),
    );
  });
});

describe('a followed file', () => {
  function follow(path: string) {
    const told = listener();
    const file = new KeyLogFile(path, told);
    return { file, after: (change: () => void) => (change(), file.read(), told.heard()) };
  }

  test('may be created late, and a line may be half written', () => {
    const path = join(tempFolder(), 'keys.log');
    const { file, after } = follow(path);
    expect(file.read()).toEqual({ isMissing: true, reason: 'no such file' });
    expect(after(() => writeFileSync(path, line(1) + line(2).slice(0, 90)))).toEqual({
      ids: [1],
      faults: [],
    });
    expect(after(() => appendFileSync(path, `${line(2).slice(90)}bad\n`))).toEqual({
      ids: [1, 2],
      faults: [badLine(3)],
    });
    expect(after(() => appendFileSync(path, line(3)))).toEqual({ ids: [1, 2, 3], faults: [badLine(3)] });
  });

  test('may be emptied, rewritten at greater length, or replaced', () => {
    const path = tempFile('keys.log', line(1) + line(2));
    const { after } = follow(path);
    after(() => {});
    expect(after(() => writeFileSync(path, line(3))).ids).toEqual([1, 2, 3]);
    expect(after(() => writeFileSync(path, line(4) + line(5))).ids).toEqual([1, 2, 3, 4, 5]);
    const replace = () => renameSync(tempFile('new.log', line(6) + line(7)), path);
    expect(after(replace)).toEqual({ ids: [1, 2, 3, 4, 5, 6, 7], faults: [] });
  });
});

describe('a decryption secrets block', () => {
  const scenario = new Scenario();
  scenario.tcp().request().respond();

  test.each([false, true])(
    'is read wherever its file is cut into chunks (big-endian: %s)',
    async (bigEndian) => {
      const file = toPcapng(scenario, { bigEndian, keyLog: `${line(1)}bad\n${line(2).trim()}` });
      for (const chunkBytes of [1, 7, 64, 4096]) {
        const told = listener();
        const sink = { ...recordingSink(), secret: told.secret };
        let at = 0;
        const input = {
          read: async (target: Buffer, offset: number, length: number) => {
            const count = file.copy(target, offset, at, at + length);
            at += count;
            return count;
          },
          close: async () => {},
        };
        expect(await new CaptureReader(chunkBytes, undefined, told.fault).read(input, sink)).toBe(true);
        expect(told.heard()).toEqual({ ids: [1, 2], faults: [badLine(2)] });
        expect(sink.frames).toEqual(framesOf(scenario));
      }
    },
  );

  test('may be longer than any frame', async () => {
    const { frames, warnings } = await read(
      toPcapng(scenario, { keyLog: `${times(20_000, line).join('')}bad` }),
    );
    expect(frames).toEqual(framesOf(scenario));
    expect(warnings).toEqual([`trace.dat: in a decryption secrets block, ${badLine(20_001)}`]);
  });

  test('that claims too much is skipped', async () => {
    const file = toPcapng(scenario, { keyLog: line(1) });
    file.writeUInt32LE(5000, file.indexOf('CLIENT_RANDOM') - 4);
    const { frames, warnings } = await read(file);
    expect(frames).toEqual(framesOf(scenario));
    expect(warnings).toEqual([expect.stringMatching(/longer than the block/)]);
  });
});

describe('live frames', () => {
  test('wait for a second', () => {
    const scenario = new Scenario();
    scenario.udp().send('a').after(ms(600)).reply('b').after(ms(600)).send('c');
    const sink = recordingSink();
    const delayLine = new DelayLine(sink);
    feed(scenario, delayLine);
    expect(sink.frames).toHaveLength(1);
    delayLine.idle(...timestampOf([...scenario][1].time + ms(1001)));
    expect(sink.frames).toHaveLength(2);
    delayLine.flush();
    expect(sink.frames).toEqual(framesOf(scenario));
  });

  test('go ahead early when 32 MiB wait', () => {
    const scenario = new Scenario();
    scenario.udp().send(Buffer.alloc(1400));
    let passed = 0;
    feed(Array(30_000).fill([...scenario][0]), new DelayLine({ frame: () => passed++, idle() {} }));
    expect(((30_000 - passed) * 1442) / 2 ** 20).toBeCloseTo(31.5, 0);
  });
});
