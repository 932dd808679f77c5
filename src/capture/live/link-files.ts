import { readdirSync, readFileSync } from 'node:fs';
import { type NetworkInterfaceInfo, networkInterfaces } from 'node:os';
import { InterfaceFlag, type LinkReader, macAddressOf, OPAQUE_LINK, speedOf } from './link';

const SYS = '/sys/class/net';

/** The text of a file that this system may not have. */
export function readSystemFile(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8').trim();
  } catch {
    return undefined;
  }
}

/** Only interfaces that are up and have an address. A sandbox may refuse the call. */
export function addressesByInterface(): NodeJS.Dict<NetworkInterfaceInfo[]> {
  try {
    return networkInterfaces();
  } catch {
    return {};
  }
}

/** The interfaces of this process's network namespace. */
export function interfaceNames(): string[] {
  const table = readSystemFile('/proc/net/dev');
  if (table === undefined) return Object.keys(addressesByInterface());
  return [...table.matchAll(/^ *([^\s:]+):/gm)].map(([, name]) => name);
}

function attribute(name: string, key: string): string | undefined {
  return readSystemFile(`${SYS}/${name}/${key}`);
}

function parseMac(text = ''): Buffer | undefined {
  return macAddressOf(Buffer.from(text.replaceAll(':', ''), 'hex'));
}

/** /sys shows the namespace that mounted it, which after `nsenter` or `unshare` is not ours. */
function isSysOurs(): boolean {
  if (attribute('lo', 'ifindex') === undefined) return false;
  const inSys = readdirSync(SYS).filter((name) => attribute(name, 'ifindex') !== undefined);
  const addresses = addressesByInterface();
  return (
    inSys.sort().join() === interfaceNames().sort().join() &&
    inSys.every((name) => {
      const mac = addresses[name]?.[0].mac;
      return !parseMac(mac) || attribute(name, 'address')?.startsWith(mac!);
    })
  );
}

const sysLinks: LinkReader = {
  link(name) {
    const index = name.includes('/') ? undefined : attribute(name, 'ifindex');
    if (index === undefined) return undefined;
    const flags = Number(attribute(name, 'flags'));
    return {
      index: Number(index),
      enabled: (flags & InterfaceFlag.Up) !== 0,
      up: attribute(name, 'carrier') === '1',
      loopback: (flags & InterfaceFlag.Loopback) !== 0,
      mtu: Number(attribute(name, 'mtu')) || undefined,
      macAddress: parseMac(attribute(name, 'address')),
    };
  },
  speed(name) {
    const duplex = attribute(name, 'duplex');
    return {
      speedBitsPerSecond: speedOf(Number(attribute(name, 'speed'))),
      duplex: duplex === 'half' || duplex === 'full' ? duplex : undefined,
    };
  },
};

const portableLinks: LinkReader = {
  link(name) {
    if (!interfaceNames().includes(name)) return undefined;
    const address = addressesByInterface()[name]?.[0];
    return { ...OPAQUE_LINK, loopback: address?.internal ?? false, macAddress: parseMac(address?.mac) };
  },
  speed: () => ({}),
};

/** For where native calls are not to be had. */
export function fileLinkReader(): LinkReader {
  return isSysOurs() ? sysLinks : portableLinks;
}
