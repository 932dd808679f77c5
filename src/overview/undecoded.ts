import { FAULT_NAMES, Layer } from '../decode/layer';
import { isUnread, nameOfFraming } from '../decode/unread-framings';
import type { MeterCounts } from '../records/meter-status';
import { formatCount, formatShare } from './format';

/** Most links carry a few frames of some vendor's own protocol, and those deserve no warning. */
const NOTABLE_SHARE = 0.05;
const MOST_NAMED_FRAMINGS = 3;

const total = (parts: readonly { frames: number }[]): number =>
  parts.reduce((sum, { frames }) => sum + frames, 0);

/** Says how much of a capture could not be read, and why. False if that is not worth a warning. */
export function undecodedMessage(
  { undecodedFrames, unreadFramings }: MeterCounts,
  all: number,
): string | false {
  const faults = FAULT_NAMES.map((name, at) => ({
    fault: Layer.FirstFault + at,
    name: name.replaceAll('_', ' '),
    frames: undecodedFrames[at],
  })).filter(({ frames }) => frames > 0);
  const areOrdinary = faults.every(
    ({ fault }) => fault === Layer.UnknownEtherType || fault === Layer.Encrypted,
  );
  if (areOrdinary && total(faults) <= all * NOTABLE_SHARE) return false;
  const damaged = faults.filter(({ fault }) => !isUnread(fault));
  const named = unreadFramings
    .toSorted((a, b) => b.frames - a.frames)
    .slice(0, MOST_NAMED_FRAMINGS)
    .map((framing) => ({ name: nameOfFraming(framing), frames: framing.frames }));
  const rest = { name: 'of other types', frames: total(faults) - total(damaged) - total(named) };
  const reasons = [...named, rest, ...damaged]
    .filter(({ frames }) => frames > 0)
    .map(({ name, frames }) => `${formatCount(frames)} ${name}`);
  return `${formatShare(total(faults), all)} of the frames could not be decoded: ${reasons.join(', ')}.`;
}
