import { snmpSection } from '../../src/config/sections/snmp';
import { AgentCounters } from '../../src/mib/agent-facts';
import type { Mib } from '../../src/mib/mib';
import type { MibObject } from '../../src/mib/mib-object';
import { compareOids, type Oid } from '../../src/mib/model/oid';
import { SetError, type Varbind, WireType } from '../../src/mib/model/value';
import { Responder } from '../../src/snmp/agent/responder';
import { readCredentials } from '../../src/snmp/credentials';
import { formatState, parseState } from '../../src/snmp/state/format';
import { LocalEngine } from '../../src/snmp/usm/local-engine';
import { encodeCommunityMessage, encodeScopedPdu, readMessage, Version } from '../../src/snmp/wire/message';
import { encodePdu, encodeVarbind, PduType } from '../../src/snmp/wire/pdu';
import { hex, type Random } from '../../src/synthetic';
import { AGENT } from '../snmp/service';
import { feedSource } from '../support/feed';
import { MemoryStore } from '../support/mib';
import { disturb, EDGES, mutate } from './mutate';
import { faultsAtEnd, wholeProbe } from './probe';
import { fuzz, times } from './runs';
import { damagedConversations } from './traffic';

const ENGINE = { id: hex('8000000005aabbcc'), boots: 1, time: 10 };
const IF_INDEX_1 = [1, 3, 6, 1, 2, 1, 2, 2, 1, 1, 1];
const TEXTS = [
  '',
  'a',
  'etherStatsPkts.1 / 0',
  '(.1.3.6.1.2.1.16.1.1.1.5.1 * 99999999999)',
  '/a/*',
  '\0\0\0\0',
  '\xff'.repeat(16),
];

function anyOid(mib: Mib, random: Random): Oid {
  const { oid } = random.pick(mib.objects);
  const existing = mib.read(() => mib.next(oid)).oid;
  const changed = disturb(existing.slice(oid.length), 0.5, random, () => random.pick(EDGES));
  return random.pick([
    existing,
    [...oid, ...changed],
    [...oid, ...times(random.skewed(20), () => random.pick(EDGES))],
  ]);
}

/** Mostly a value that the object's type allows, and then often one at an edge. */
function anyValue(mib: Mib, { type, column }: MibObject, random: Random) {
  const { labels, ranges = [] } = column.syntax.facts;
  if (type === WireType.Oid) return /Source/.test(column.name) ? IF_INDEX_1 : anyOid(mib, random);
  if (type === WireType.IpAddress) return random.bytes(4);
  if (type === WireType.OctetString) {
    const length = Math.min(300, random.pick([0, 4, ...ranges.flat()]));
    return random.chance(0.5) ? random.bytes(length) : Buffer.from(random.pick(TEXTS), 'latin1');
  }
  return random.pick(
    labels ? Object.values(labels) : [...ranges.flat(), ...ranges.flat(), 1, 10, random.pick(EDGES)],
  );
}

/** The sets with which a manager would make or change one row: its columns, between two of its status. */
function setsOfOneRow(mib: Mib, random: Random): Varbind[][] {
  const writable = mib.objects.filter(({ column }) => column.setting || /write|create/.test(column.access));
  const { table, oid } = random.pick(writable);
  const columns = writable.filter((object) => object.table === table);
  const existing = mib.read(() => columns[0].next([]))?.oid.slice(oid.length);
  const fresh = table.kind === 'scalar' ? [0] : table.facts.index.map(() => random.between(1, 9));
  const index = existing && random.chance(0.3) ? existing : fresh;
  const set = (object: MibObject, value = anyValue(mib, object, random)) => [
    { oid: [...object.oid, ...index], type: object.type, value },
  ];
  const labelsOf = ({ column }: MibObject) => column.syntax.facts.labels ?? {};
  const status = columns.find((object) => labelsOf(object).createAndWait ?? labelsOf(object).createRequest);
  const values = columns
    .filter((object) => object !== status)
    .flatMap((object) => times(2, () => set(object)));
  if (!status) return values;
  const { createAndWait, createRequest, active, valid } = labelsOf(status);
  return [
    set(status, createAndWait ?? createRequest),
    ...values,
    set(status, active ?? valid),
    ...(random.chance(0.2) ? [set(status)] : []),
  ];
}

/** Returns how many of the sets were accepted. */
async function manageAtRandom(mib: Mib, rows: number, random: Random) {
  let accepted = 0;
  for (let left = rows; left > 0; left--) {
    for (const varbinds of setsOfOneRow(mib, random)) {
      await mib.set(varbinds).then(
        () => accepted++,
        (error) => {
          if (!(error instanceof SetError) || error.status === 'commitFailed')
            throw new Error(mib.nameOf(varbinds[0].oid), { cause: error });
        },
      );
    }
  }
  return accepted;
}

test('rows that managers make with extreme values measure traffic, and leave every output sound', async () => {
  await fuzz(3, async (random) => {
    const probe = wholeProbe();
    const packets = damagedConversations(random, 100);
    for (const half of [packets.slice(0, packets.length >> 1), packets.slice(packets.length >> 1)]) {
      expect(await manageAtRandom(probe.mib, 40, random)).toBeGreaterThan(40);
      feedSource(half, probe.source);
    }
    const asked = times(500, () => anyOid(probe.mib, random));
    const backwards = asked.filter((oid) => {
      const found = probe.mib.read(() => probe.mib.next(oid));
      return found.type !== WireType.EndOfMibView && compareOids(found.oid, oid) <= 0;
    });
    expect([...backwards, ...(await faultsAtEnd(probe, packets.length))]).toEqual([]);
  });
});

test('a request damaged at any layer, also under its signature, is answered or counted', async () => {
  const credentials = await readCredentials(snmpSection.parse(AGENT));
  const user = credentials.users[0].identity;
  await fuzz(2, async (random) => {
    // A new engine for each run, as its clock would leave the requests' time behind in a long one.
    const policy = {
      credentials,
      engine: new LocalEngine(ENGINE.id, ENGINE.boots, ENGINE.time),
      maxSize: 1400,
    };
    const { mib, source } = wholeProbe();
    feedSource(damagedConversations(random, 30), source);
    const counters = new AgentCounters();
    const log: string[] = [];
    const record = (line: string) => void log.push(line);
    const responder = new Responder(mib, counters, { info: record, warn: record, error: record });
    const maybe = (layer: Buffer) => (random.chance(0.15) ? mutate(layer, random) : layer);
    const requests = times(500, () => {
      const type = random.pick([
        PduType.Get,
        PduType.GetNext,
        PduType.GetBulk,
        PduType.Set,
        random.between(0xa0, 0xa9),
      ]);
      const varbinds =
        type === PduType.Set
          ? random.pick(setsOfOneRow(mib, random))
          : times(random.skewed(5), () => ({ oid: anyOid(mib, random), type: WireType.Null }));
      const pdu = maybe(
        encodePdu(
          type,
          random.uint32() | 0,
          varbinds.map(encodeVarbind).map(maybe),
          random.pick(EDGES) | 0,
          random.pick(EDGES) | 0,
        ),
      );
      const version = random.pick([Version.V1, Version.V2c, Version.V3]);
      if (version !== Version.V3) return maybe(encodeCommunityMessage(version, Buffer.from('admin'), pdu));
      const header = {
        id: 1,
        maxSize: random.pick([484, 65_507]),
        flags: random.pick([7, 7, 7, 5, 4, 3]),
        engine: ENGINE,
        userName: user.name,
      };
      return maybe(user.seal(header, maybe(encodeScopedPdu(ENGINE.id, pdu))));
    });
    const handled = () =>
      [...Object.values(counters.rejected), ...counters.answered.values()].reduce((a, b) => a + b);
    const served = () => counters.answered.get('get noError');
    const servedVersions = new Set();
    for (const request of requests) {
      const [before, servedBefore] = [handled(), served()];
      const response = await responder.respond(request, policy);
      if (handled() === before) throw new Error(`${request.toString('hex')} was not counted: ${log.at(-1)}`);
      if (!response) continue;
      const { version } = readMessage(response);
      if (served() !== servedBefore) servedVersions.add(version);
      expect(response.length).toBeLessThanOrEqual(policy.maxSize);
    }
    // Were every signed request turned away, the damage under the signatures would go untested.
    expect(servedVersions).toEqual(new Set([Version.V1, Version.V2c, Version.V3]));
    const answers = [...counters.answered.keys()];
    expect(answers).toEqual(expect.arrayContaining(['get noError', 'get_next noError', 'get_bulk noError']));
    expect(answers.filter((answer) => /genErr|Failed/.test(answer))).toEqual([]);
  });
});

test('a damaged state file is refused with its reason, or restores what it can', async () => {
  await fuzz(2, async (random) => {
    const store = new MemoryStore();
    const { mib } = wholeProbe();
    mib.restore(store);
    await manageAtRandom(mib, 80, random);
    const text = formatState({ engine: { id: ENGINE.id.toString('hex'), boots: 1 }, rows: store.rows });
    expect(parseState(text).rows).toEqual(store.rows);
    const values = text.match(/(?<=":)(-?\d+|\{"(hex|oid)":"[^"]*"\})/g)!;
    const swapped = (line: string) =>
      line.replace(/(?<=":)(-?\d+|\{"(hex|oid)":"[^"]*"\})/g, (value) =>
        random.chance(0.1) ? random.pick([...values, ...EDGES.map(String)]) : value,
      );
    const [head, ...lines] = text.split('\n');
    const refusals: string[] = [];
    const read = (damaged: string) => {
      try {
        return [...parseState(damaged).rows];
      } catch (error) {
        refusals.push((error as Error).message);
        return [];
      }
    };
    const rows = [
      ...read([head, ...lines.map(swapped)].join('\n')),
      ...times(200, () => read(mutate(Buffer.from(text), random).toString())).flat(),
    ];
    expect(refusals.filter((reason) => !/^it is damaged|^a newer release/.test(reason))).toEqual([]);
    store.rows = new Map(rows.toReversed());
    const probe = wholeProbe();
    expect(
      probe.mib.restore(store).filter((fault) => /Cannot |is not a function|is not iterable/.test(fault)),
    ).toEqual([]);
    const packets = damagedConversations(random, 50);
    feedSource(packets, probe.source);
    await probe.mib.forgetLostRows();
    expect(await faultsAtEnd(probe, packets.length)).toEqual([]);
  });
});
