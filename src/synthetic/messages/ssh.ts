import { bytes, type Data, sized, u32, zeros } from '../bytes';

const CIPHER = 'chacha20-poly1305@openssh.com';
const MAC = 'hmac-sha2-256';
const ALGORITHMS = ['curve25519-sha256', 'ssh-rsa', CIPHER, CIPHER, MAC, MAC, 'none', 'none', '', ''];
const KEY = sized(u32, Buffer.alloc(32, 'key'));
const RSA = sized(u32, 'ssh-rsa');
const RSA_NUMBER = sized(u32, Buffer.alloc(256, 'number'));

/** RFC 4253 §6: at least four bytes of padding, up to a multiple of eight. */
function packet(...parts: Data[]): Buffer {
  const payload = bytes(...parts);
  const padding = 4 + (-(payload.length + 9) & 7);
  return sized(u32, [padding], payload, zeros(padding));
}

export const ssh = {
  banner: 'SSH-2.0-Example_1.0\r\n',
  algorithms: packet(
    [20],
    Buffer.alloc(16, 'cookie'),
    ...ALGORITHMS.map((name) => sized(u32, name)),
    zeros(5),
  ),
  keyOffer: packet([30], KEY),
  keyReply: packet(
    [31],
    sized(u32, RSA, sized(u32, [1, 0, 1]), RSA_NUMBER),
    KEY,
    sized(u32, RSA, RSA_NUMBER),
  ),
  newKeys: packet([21]),
};
