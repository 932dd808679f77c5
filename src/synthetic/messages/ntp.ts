import { bytes, hex, u32, zeros } from '../bytes';

/** `stamp` is the client's transmit time in seconds since 1900, which the response echoes. */
export function ntpRequest(stamp: number): Buffer {
  return bytes(hex('23 00 06 ec'), zeros(36), u32(stamp), zeros(4));
}

export function ntpResponse(stamp: number): Buffer {
  const time = bytes(u32(stamp), zeros(4));
  return bytes(hex('24 01 06 ec'), zeros(8), 'GPS\0', time, time, time, time);
}
