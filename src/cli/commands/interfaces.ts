import { listInterfaces } from '../../capture/interfaces';
import { textTable } from '../text-table';

export async function printInterfaces(): Promise<void> {
  const rows = (await listInterfaces()).map((each) => [
    each.hasDefaultRoute ? `${each.name} (default)` : each.name,
    each.up ? 'up' : 'down',
    each.speedBitsPerSecond ? `${each.speedBitsPerSecond / 1e6} Mbit/s` : '-',
    each.addresses.join(' '),
  ]);
  console.log(textTable([['INTERFACE', 'STATE', 'SPEED', 'ADDRESSES'], ...rows]));
}
