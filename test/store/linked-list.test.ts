import fc from 'fast-check';
import { LinkedList } from '../../src/store/linked-list';

interface Member {
  id: number;
  older: Member | undefined;
  newer: Member | undefined;
}

function idsFrom(first: Member | undefined, link: 'older' | 'newer') {
  const ids = [];
  for (let member = first; member; member = member[link]) ids.push(member.id);
  return ids;
}

test('it keeps the order that a Set would, read from either end', () => {
  const steps = fc.array(fc.tuple(fc.nat(4), fc.boolean()), { maxLength: 40 });
  const property = fc.property(steps, (all) => {
    const members: Member[] = [0, 1, 2, 3, 4].map((id) => ({ id, older: undefined, newer: undefined }));
    const [list, model] = [new LinkedList<Member>(), new Set<number>()];
    for (const [id, stays] of all) {
      const wasIn = model.delete(id);
      if (!wasIn || stays) model.add(id);
      list[wasIn ? (stays ? 'renew' : 'remove') : 'add'](members[id]);
      expect(idsFrom(list.oldest, 'newer')).toEqual([...model]);
      expect(idsFrom(list.newest, 'older')).toEqual([...model].reverse());
    }
  });
  fc.assert(property, { seed: 2819 });
});
