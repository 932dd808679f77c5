import { Direction, type Frame } from '../../src/capture/frame';
import { TapMerger } from '../../src/capture/live/tap-merger';
import { feed, ms, Scenario, seconds, timestampOf } from '../../src/synthetic';
import { measure } from '../support/measure';

function recordingMerger() {
  const seen: { direction: Direction; length: number; last: number }[] = [];
  const frame = ({ direction, capturedLength, bytes, offset }: Frame) =>
    seen.push({ direction, length: capturedLength, last: bytes[offset + capturedLength - 1] });
  const idle = jest.fn();
  const merger = new TapMerger({ frame, idle });
  return { seen, idle, merger, inward: merger.inputs[Direction.In], outward: merger.inputs[Direction.Out] };
}

describe('the two ports of a tap', () => {
  test('requests meet their responses, although those are read first', () => {
    const scenario = new Scenario();
    scenario
      .tcp({ clientRtt: ms(2), serverRtt: ms(2) })
      .after(ms(1))
      .request('GET /')
      .after(ms(40))
      .respond(200);
    const measured = measure([], { finish: false, tables: [] });
    const merger = new TapMerger(measured.source.meter);
    const sentBy = (side: string) => scenario.packets().filter(({ from }) => from === side);
    feed(sentBy('server'), merger.inputs[Direction.Out]);
    feed(sentBy('client'), merger.inputs[Direction.In]);
    merger.flush();
    measured.source.finish();
    expect(measured.results).toMatchObject([{ application: 'http', time: ms(40) }]);
    expect(measured.source.link.total(0, Direction.Out)).toBe(BigInt(sentBy('server').length));
  });

  test('a silent port lets frames and time go on as far as it has looked', () => {
    const { seen, idle, inward, outward } = recordingMerger();
    feed(new Scenario().frame({ at: ms(1) }).frame({ at: ms(9) }), outward);
    expect(seen).toEqual([]);
    inward.idle(...timestampOf(ms(5)));
    expect(seen).toMatchObject([{ direction: Direction.Out }]);
    expect(idle.mock.calls).toEqual([timestampOf(ms(5))]);
  });

  test('a port that says nothing holds back a bounded amount, and nothing is lost', () => {
    const { seen, merger, inward } = recordingMerger();
    const scenario = new Scenario();
    const sent = Array.from({ length: 600 }, (_, at) => ({
      direction: Direction.In,
      length: 60_000 + at,
      last: at & 0xff,
    }));
    sent.forEach(({ length, last }, at) => scenario.frame({ at, payload: Buffer.alloc(length - 14, last) }));
    feed(scenario, inward);
    expect((sent.length - seen.length) * 60_000).toBeLessThan(8 * 2 ** 20);
    merger.flush();
    expect(seen).toEqual(sent);
  });

  test('frames do not wait for a calendar that was set back', () => {
    const { seen, inward } = recordingMerger();
    feed(new Scenario().frame({ at: seconds(3600) }), inward);
    inward.idle(...timestampOf(0));
    expect(seen).toHaveLength(1);
  });
});
