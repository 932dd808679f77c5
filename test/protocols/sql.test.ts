import { bytes, type Data, u32le, zeros } from '../../src/synthetic';
import { postgresql } from '../../src/synthetic/messages/postgresql';
import { client, observe, play, server, type Step } from './scripts/script';

const packets = (first: number, ...payloads: Data[]) =>
  bytes(...payloads.map((each, index) => bytes(u32le(each.length).slice(0, 3), [first + index], each)));
const EOF = [0xfe, 0, 0, 2, 0];

const MYSQL = {
  name: 'MySQL',
  port: 3306,
  query: packets(0, '\x03SELECT 1'),
  rows: packets(1, [1], bytes('\x03def', zeros(24)), EOF, '\x05first', '\x06second', EOF),
  done: packets(1, [0, 0, 0, 2, 0, 0, 0]),
};
const POSTGRESQL = {
  name: 'PostgreSQL',
  port: 5432,
  query: postgresql.query('SELECT 1'),
  rows: postgresql.rows(['first', 'second']),
  done: bytes('C\0\0\0\x0aBEGIN\0Z\0\0\0\x05T'),
};

describe.each([MYSQL, POSTGRESQL])('$name', ({ port, query, rows, done }) => {
  const ask = client(5, query);
  const cuts = [...rows.keys()].slice(1);
  const run = (steps: Step[]) => observe(play({ port, steps, midway: true }).scenario);

  test('a reply that breaks off anywhere is given up, and the next queries are measured', () => {
    for (const cut of cuts) {
      for (const next of [rows, done]) {
        const broken = server(10, rows.subarray(0, cut));
        const { lines, anomalies } = run([ask, broken, ask, server(20, next), ask, server(30, rows)]);
        expect({ cut, lines, anomalies: Object.values(anomalies) }).toEqual({
          cut,
          lines: [expect.stringMatching(/^query abandoned/), 'query success 20', 'query success 30'],
          anomalies: [1],
        });
      }
    }
  });

  test('a query that is sent in the middle of a reply does not end it', () => {
    for (const cut of cuts) {
      const [head, tail] = [rows.subarray(0, cut), rows.subarray(cut)];
      const { lines, anomalies } = run([ask, server(10, head), ask, server(1, tail), server(20, rows)]);
      expect({ cut, lines, anomalies }).toEqual({
        cut,
        lines: ['query success 10/16', 'query success 21'],
        anomalies: {},
      });
    }
  });

  test('a query that is never answered still times out', () => {
    const { lines } = run([ask, server(10, rows.subarray(0, 40)), ask]);
    expect(lines.at(-1)).toBe('query timeout');
  });
});
