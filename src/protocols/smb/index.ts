import type { Protocol } from '../framework/protocol';
import { messageStream } from '../messages';
import { senderOf } from './frames';
import { SmbStream } from './stream';

const PORTS = [445, 139];

/** SMB2 and SMB3. The messages of SMB1 are only paired in order. */
export const smb: Protocol = {
  name: 'smb',
  tcp: PORTS,
  stream: messageStream(senderOf, ({ session }) => new SmbStream(PORTS.includes(session.serverPort))),
};
