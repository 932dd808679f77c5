import type { Frame } from '../../capture/frame';
import type { Packet } from '../../decode/packet';
import { NO_BYTES } from '../../util/no-bytes';
import type { Collection } from '../control-set';
import type { ProtocolMatcher } from './protocol-matcher';

export interface FilterSettings {
  readonly channel: number;
  readonly offset: number;
  readonly data: Buffer;
  readonly mask: Buffer;
  readonly notMask: Buffer;
  readonly status: number;
  readonly statusMask: number;
  readonly statusNotMask: number;
  /** Local indexes in the protocol directory, or 0. The frame must be of both; `offset` counts from the second. */
  readonly protocol: number;
  readonly dataProtocol: number;
}

/** A filter that passes every frame. */
export const OPEN_FILTER: Omit<FilterSettings, 'channel'> = {
  offset: 0,
  data: NO_BYTES,
  mask: NO_BYTES,
  notMask: NO_BYTES,
  status: 0,
  statusMask: 0,
  statusNotMask: 0,
  protocol: 0,
  dataProtocol: 0,
};

/** Capture delivers only good frames, whose status is 0, so the answer is the same for all. */
function passesGoodFrames({ status, statusMask, statusNotMask }: FilterSettings): boolean {
  const differing = status & statusMask;
  const inverted = statusMask & statusNotMask;
  return (differing & ~inverted) === 0 && (inverted === 0 || (differing & inverted) !== 0);
}

/** One row of RFC 2819's filterTable. */
export class Filter implements Collection<FilterSettings> {
  /** For each byte, the bits that must all equal the data, and those of which some must differ. */
  private readonly equalBits: Uint8Array;
  private readonly differentBits: Uint8Array;
  private readonly needsDifference: boolean;
  private readonly passesStatus: boolean;

  constructor(
    readonly index: number,
    public settings: FilterSettings,
    private readonly protocols: ProtocolMatcher,
  ) {
    const { data, mask, notMask } = settings;
    this.equalBits = Uint8Array.from(data, (_, at) => (mask[at] ?? 0xff) & ~(notMask[at] ?? 0));
    this.differentBits = Uint8Array.from(data, (_, at) => (mask[at] ?? 0xff) & (notMask[at] ?? 0));
    this.needsDifference = this.differentBits.some((bits) => bits !== 0);
    this.passesStatus = passesGoodFrames(settings);
  }

  passes(frame: Frame, packet: Packet): boolean {
    const { data, offset, protocol, dataProtocol } = this.settings;
    if (!this.passesStatus || (protocol !== 0 && !this.protocols.matches(protocol, packet))) return false;
    const origin = dataProtocol === 0 ? frame.offset : this.protocols.startOf(dataProtocol, frame, packet);
    if (origin < 0) return false;
    const start = origin + offset;
    if (data.length > 0 && start + data.length > frame.offset + frame.capturedLength) return false;
    let differs = 0;
    for (let at = 0; at < data.length; at++) {
      const difference = frame.bytes[start + at] ^ data[at];
      if (difference & this.equalBits[at]) return false;
      differs |= difference & this.differentBits[at];
    }
    return differs !== 0 || !this.needsDifference;
  }
}
