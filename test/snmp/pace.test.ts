import { testWithPeers } from '../support/peers';
import { startService, SYSTEM } from './service';

testWithPeers(
  ['snmpget', 'snmpwalk', 'snmpbulkwalk'],
  'a walk settles the tables as it starts, not at each step',
  async () => {
    const { mib, tools } = await startService();
    const settle = jest.spyOn(mib.context.engine, 'settle');
    for (const [tool, ...options] of [['snmpwalk'], ['snmpbulkwalk', '-Cr1'], ['snmpget']]) {
      const start = performance.now();
      settle.mockClear();
      const values = await tools().values(tool, ...options, tool === 'snmpget' ? `${SYSTEM}.1.0` : SYSTEM);
      const seconds = Math.floor((performance.now() - start) / 1000);
      expect(Object.keys(values).length).toBeGreaterThan(tool === 'snmpget' ? 0 : 2);
      expect(settle.mock.calls.length).toBeGreaterThanOrEqual(1);
      expect(settle.mock.calls.length).toBeLessThanOrEqual(1 + seconds);
    }
  },
);
