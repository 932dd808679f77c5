import { RMON_MIB } from '../../src/mib/declare';
import { Mib } from '../../src/mib/mib';
import { probeConfigGroup } from '../../src/mib/modules/probe-config';
import { measure } from '../support/measure';

function capabilities(tables: string[], config = {}) {
  const { engine } = measure([], { config });
  const definitions = tables.map((name) => RMON_MIB.notification(name, '0.9', 'A stand-in.', []));
  const context = { engine, definitions };
  return (new Mib(context, probeConfigGroup).varbind('probeCapabilities', [0]).value as Buffer).toString(
    'hex',
  );
}

test('a capability is claimed only when its table is registered', () => {
  expect([capabilities([]), capabilities(['alarmTable', 'nlHostTable'])]).toEqual(['00000000', '10000400']);
});

test('capture is claimed only when the configuration allows it', () => {
  const allowed = { rmon: { capture_buffers: { enabled: true } } };
  expect([capabilities(['captureBufferTable']), capabilities(['captureBufferTable'], allowed)]).toEqual([
    '00000000',
    '00800000',
  ]);
});
