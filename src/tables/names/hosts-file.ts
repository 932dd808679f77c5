import { readFileSync } from 'node:fs';
import { Address } from '../../util/address';

/** The first name of each address in a file of the form of hosts(5), by the address's canonical text. */
export function readHostsFile(path: string): Map<string, string> {
  const names = new Map<string, string>();
  for (const line of textOf(path).split('\n')) {
    const [first, name] = line.replace(/#.*/s, '').trim().split(/\s+/);
    const address = name ? Address.parse(first) : undefined;
    if (address && !address.isUnspecified && !names.has(address.toString()))
      names.set(address.toString(), name);
  }
  return names;
}

/** A container may have no such file. */
function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
