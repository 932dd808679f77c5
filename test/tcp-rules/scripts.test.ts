import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from './script';

const FILES = readdirSync(__dirname, { recursive: true, encoding: 'utf8' }).filter((file) =>
  file.endsWith('.pkt'),
);

test.each(FILES.sort())('%s', (file) => {
  const script = new Script(file, readFileSync(join(__dirname, file), 'utf8'));
  expect(script.play()).toEqual(script.expected);
});

describe('a faulty script', () => {
  test.each([
    ['20 > X', 'expected flags such as S, P. or ., but found "X"'],
    ['20 > P. 1:101', 'expected ack, but found the end of the line'],
    ['20 > P. 101:1 ack 1', '101:1 ends before it starts'],
    ['20 > . ack 1 win 70000', '70000 is more than 65535'],
    ['20 > . ack 1 request', 'request needs a range such as 1:101'],
    ['20 < P. 1:11 ack 1 continue', 'continue takes 25 bytes, not 10'],
    ['5 > S', 'this packet is earlier than the one above'],
    ['expect network path 20ms', 'expected a time in milliseconds, but found "20ms"'],
    ['expect retries 1', 'retries is expected twice'],
    ['port 80 443', '"443" is not expected here'],
    ['wait 5', 'expected handshake or port'],
  ])('is refused at the line "%s"', (line, message) => {
    const text = `# A comment\n10 > S\nexpect retries 0\n${line}`;
    expect(() => new Script('a.pkt', text)).toThrow(`a.pkt:4: ${message}`);
  });

  test('is refused if it could not fail', () => {
    expect(() => new Script('a.pkt', '0 > S')).toThrow('a.pkt: nothing is expected');
    expect(() => new Script('a.pkt', 'expect events none')).toThrow('a.pkt: there is no packet');
  });

  test('fails if it speaks of a transaction that is not there', () => {
    const script = new Script('a.pkt', '0 > S\ntransaction 2\nexpect cause none');
    expect(script.play()).not.toEqual(script.expected);
  });
});
