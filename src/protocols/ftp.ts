import type { Protocol } from './framework/protocol';
import { CodedReplies, isGreeting, recogniseCoded, type Signature } from './parsing/coded-replies';
import { Words } from './parsing/words';

const SIGNATURE: Signature = {
  own: 'FTP',
  foreign: 'SMTP',
  openers: new Words('FEAT SYST PASV EPSV'),
  commands: new Words(
    'USER PASS AUTH REIN CWD PWD TYPE PORT EPRT PASV EPSV LIST NLST MLSD RETR STOR DELE SIZE QUIT',
  ),
};

const SECURITY_ACCEPTED = 234;

/** The control connection. A transfer's response is the reply that ends it, not the preliminary one. */
class FtpParser extends CodedReplies {
  protected readonly commands = SIGNATURE.commands;

  protected absorbs(): boolean {
    return false;
  }

  protected replied(_: string, code: number): void {
    if (code === SECURITY_ACCEPTED) this.startTls();
  }
}

export const ftp: Protocol = {
  name: 'ftp',
  tcp: [21],
  stream: {
    recognise: (chunk, hinted) => recogniseCoded(chunk, hinted, SIGNATURE),
    // POP3 and IRC open with USER too, but not after a 220.
    mayGreet: isGreeting,
    open: (connection) => new FtpParser(connection),
  },
};
