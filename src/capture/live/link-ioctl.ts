import { address, load } from 'koffi';
import { LITTLE_ENDIAN } from './backend';
import { InterfaceFlag, type LinkReader, macAddressOf, speedOf } from './link';

/** From linux/sockios.h. */
const enum Request {
  Flags = 0x8913,
  Mtu = 0x8921,
  HardwareAddress = 0x8927,
  Index = 0x8933,
  Ethtool = 0x8946,
}

/** struct ifreq: a name, then the value asked for. */
const enum Ifreq {
  Value = 16,
  Bytes = 40,
}

/** struct ethtool_cmd. */
const enum Ethtool {
  GetSettings = 1,
  SpeedLow = 12,
  Duplex = 14,
  SpeedHigh = 28,
  Bytes = 44,
}

const AF_INET = 2;
const SOCK_DGRAM_CLOEXEC = 2 | 0x80000;
const ARPHRD_ETHER = 1;

/** Asks Linux through a socket, which unlike /sys always belongs to our own network namespace. */
export function ioctlLinkReader(): LinkReader {
  const libc = load(null);
  const ioctl = libc.func('int ioctl(int, unsigned long, void *)');
  const socket = libc.func('int socket(int, int, int)')(AF_INET, SOCK_DGRAM_CLOEXEC, 0) as number;
  if (socket < 0) throw new Error('cannot open a socket');
  const ifreq = Buffer.alloc(Ifreq.Bytes);
  const value = new DataView(ifreq.buffer, ifreq.byteOffset + Ifreq.Value);
  const settings = new DataView(new ArrayBuffer(Ethtool.Bytes));

  function ask(name: string, request: Request, pointer = 0n): boolean {
    if (Buffer.byteLength(name) >= Ifreq.Value || name.includes('\0')) return false;
    ifreq.fill(0).write(name);
    value.setBigUint64(0, pointer, LITTLE_ENDIAN);
    return ioctl(socket, request, ifreq) === 0;
  }

  return {
    link(name) {
      if (!ask(name, Request.Index)) return undefined;
      const index = value.getInt32(0, LITTLE_ENDIAN);
      const flags = ask(name, Request.Flags) ? value.getUint16(0, LITTLE_ENDIAN) : 0;
      const mtu = ask(name, Request.Mtu) ? value.getInt32(0, LITTLE_ENDIAN) : undefined;
      const isEthernet =
        ask(name, Request.HardwareAddress) && value.getUint16(0, LITTLE_ENDIAN) === ARPHRD_ETHER;
      return {
        index,
        enabled: (flags & InterfaceFlag.Up) !== 0,
        up: (flags & InterfaceFlag.Running) !== 0,
        loopback: (flags & InterfaceFlag.Loopback) !== 0,
        mtu,
        macAddress: isEthernet ? macAddressOf(ifreq.subarray(Ifreq.Value + 2, Ifreq.Value + 8)) : undefined,
      };
    },
    speed(name) {
      settings.setUint32(0, Ethtool.GetSettings, LITTLE_ENDIAN);
      if (!ask(name, Request.Ethtool, address(settings.buffer))) return {};
      const high = settings.getUint16(Ethtool.SpeedHigh, LITTLE_ENDIAN);
      return {
        speedBitsPerSecond: speedOf((high << 16) | settings.getUint16(Ethtool.SpeedLow, LITTLE_ENDIAN)),
        duplex: (['half', 'full'] as const).at(settings.getUint8(Ethtool.Duplex)),
      };
    },
  };
}
