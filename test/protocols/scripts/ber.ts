import { bytes, type Data, sized, u32 } from '../../../src/synthetic';

/** Long content has its length in four bytes, as Windows writes all lengths. */
export const element = (tag: number, ...content: Data[]) =>
  bytes(
    [tag],
    sized((length) => (length < 128 ? [length] : [0x84, ...u32(length)]), ...content),
  );
export const integer = (value: number) => element(2, value < 128 ? [value] : u32(value));
export const sequence = (...content: Data[]) => element(0x30, ...content);
export const text = (...content: Data[]) => element(4, ...content);
