import { AnnouncedConnections } from './framework/announced-connections';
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

const enum Code {
  Passive = 227,
  ExtendedPassive = 229,
  SecurityAccepted = 234,
}

/** The port in `h1,h2,h3,h4,p1,p2`, or in RFC 2428's `|family|address|port|`. */
function portIn(line: string): number | undefined {
  const [, high, low, whole] = /(?:\d+,){4}(\d+),(\d+)|\|(\d+)\|(?:\)|$)/.exec(line) ?? [];
  const port = whole ? Number(whole) : Number(high) * 256 + Number(low);
  return port < 65_536 ? port : undefined;
}

/** The control connection. A transfer's response is the reply that ends it, not the preliminary one. */
class FtpParser extends CodedReplies {
  protected readonly commands = SIGNATURE.commands;

  protected absorbs(): boolean {
    return false;
  }

  protected override takeCommand(): void {
    super.takeCommand();
    const operation = this.request?.operation;
    if (operation === 'PORT' || operation === 'EPRT') this.announce(this.command.text(), 'client');
  }

  protected replied(_: string, code: number): void {
    if (code === Code.Passive || code === Code.ExtendedPassive) this.announce(this.reply.text(), 'server');
    if (code === Code.SecurityAccepted) this.startTls();
  }

  /** The address in the line is not believed, as it is often one from behind address translation. */
  private announce(line: string, listener: 'client' | 'server'): void {
    const { context, session } = this.connection;
    const port = portIn(line);
    if (port) context.shared(AnnouncedConnections).announce(session.application, session[listener], port);
  }
}

export const ftp: Protocol = {
  name: 'ftp',
  tcp: [21],
  tlsPorts: [990],
  sharesPortWithTls: true,
  stream: {
    recognise: (chunk, hinted) => recogniseCoded(chunk, hinted, SIGNATURE),
    // POP3 and IRC open with USER too, but not after a 220.
    mayGreet: isGreeting,
    open: (connection) => new FtpParser(connection),
  },
};
