// What a field holds until it is given bytes. Shared, since even an empty buffer is slow to make.
export const NO_BYTES: Buffer = Buffer.alloc(0);
export const NO_VIEW: DataView = new DataView(new ArrayBuffer(0));
