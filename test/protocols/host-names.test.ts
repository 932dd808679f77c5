import fc from 'fast-check';
import { Chunk } from '../../src/flows/listener';
import { hostNameIn } from '../../src/protocols/http/host-names';

test('a host name is never taken for a remembered one that is like it', () => {
  const names = fc.array(fc.stringMatching(/^[ab]{0,13}$/), { size: 'large' });
  const property = fc.property(names, (sent) => {
    const read = sent.map((name) =>
      hostNameIn(new Chunk().use(Buffer.from(`: ${name}\r\n`)), 2, 2 + name.length),
    );
    expect(read).toEqual(sent);
  });
  fc.assert(property, { seed: 4, numRuns: 50 });
});
