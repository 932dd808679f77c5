import { listInterfaces } from '../../capture/interfaces';
import { standardOutput } from '../output';
import { textTable } from '../text-table';

export async function printInterfaces(): Promise<void> {
  const rows = (await listInterfaces()).map((each) => [
    each.hasDefaultRoute ? `${each.name} (default)` : each.name,
    each.up ? 'up' : 'down',
    each.speedBitsPerSecond ? `${each.speedBitsPerSecond / 1e6} Mbit/s` : '-',
    each.addresses.join(' '),
  ]);
  standardOutput.write(`${textTable([['INTERFACE', 'STATE', 'SPEED', 'ADDRESSES'], ...rows])}\n`);
}
