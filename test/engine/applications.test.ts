import { ms, Scenario } from '../../src/synthetic';
import { measure } from '../support/measure';

function namesOf(s: Scenario, applications: object[] = []) {
  return measure(s, { config: { applications } as never }).results.map(({ application, code }) => [
    application,
    code,
  ]);
}

function web(s: Scenario, options: object) {
  s.tcp(options).request().after(ms(1)).respond(204);
  return s;
}

test('content outranks the port, and other content does not borrow the name of its port', () => {
  const s = web(new Scenario(), { port: 22 });
  for (const [index, port] of [80, 22, 4444].entries())
    s.tcp({ port, at: ms(10 + 10 * index) })
      .send('?what'.repeat(9))
      .after(ms(1))
      .reply('!this'.repeat(9))
      .close();
  expect(namesOf(s)).toEqual([
    ['http', 204],
    ['tcp', 0],
    ['ssh', 0],
    ['tcp', 0],
  ]);
});

test('a configured name outranks the content, which is still parsed', () => {
  const s = web(web(new Scenario(), { server: '10.9.0.1', port: 81 }), { server: '10.8.0.1', port: 81 });
  expect(namesOf(s, [{ name: 'shop', ports: [81], addresses: ['10.9.0.0/16'] }])).toEqual([
    ['shop', 204],
    ['http', 204],
  ]);
});

test('a configured protocol replaces recognition', () => {
  expect(namesOf(web(new Scenario(), {}), [{ name: 'opaque', ports: [80], protocol: 'tcp' }])).toEqual([
    ['opaque', 0],
  ]);
});

test('an unknown protocol is refused with the known ones', () => {
  expect(() => namesOf(new Scenario(), [{ name: 'a', ports: [1], protocol: 'htp' }])).toThrow(
    /one of tcp, .*http/,
  );
});
