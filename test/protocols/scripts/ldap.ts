import { type Data, sized, u16, u32, zeros } from '../../../src/synthetic';
import { element, integer, sequence, text } from './ber';
import { client, scriptsOf, server } from './script';
import { encryptedTurn, HANDSHAKE } from './tls';

const [BOUND, DONE, MODIFIED, DELETED, EXTENDED] = [0x61, 0x65, 0x67, 0x6b, 0x78];

const message = (id: number, ...content: Data[]) => sequence(integer(id), ...content);
const bind = (id: number) => message(id, element(0x60, integer(3), text('cn=a'), element(0x80, 'secret')));
const unbind = (id: number) => message(id, element(0x42));
const search = (id: number, ...control: Data[]) =>
  message(
    id,
    element(0x63, text('dc=test'), zeros(15), element(0x87, 'objectClass'), sequence()),
    control.length > 0 ? element(0xa0, sequence(...control)) : '',
  );
const sync = (mode: number) => [text('1.3.6.1.4.1.4203.1.9.1.1'), text(sequence(element(10, [mode])))];
const entry = (id: number) => message(id, element(0x64, text('cn=a'), sequence(text('v'.repeat(150)))));
const result = (tag: number, id: number, code = 0) =>
  message(id, element(tag, element(10, [code]), text(), text()));
const startTls = (id: number) => message(id, element(0x77, element(0x80, '1.3.6.1.4.1.1466.20037')));

const wrap = (flags: number, extra: number, rotation: number, ...content: Data[]) =>
  sized(u32, [5, 4, flags, 0xff], u16(extra), u16(rotation), zeros(8), ...content);
const CHECKSUM = 'c'.repeat(12);
const signedByClient = (data: Data) => wrap(4, 12, 0, data, CHECKSUM);
const signedByServer = (...data: Data[]) => wrap(5, 12, 12, CHECKSUM, ...data);
const sealed = (fromServer: boolean, size: number) => wrap(fromServer ? 7 : 6, 0, 28, 'x'.repeat(44 + size));
const BIND = [client(0, bind(1)), server(2, result(BOUND, 1))];

export const ldap = { search, entry, result, sealed, unbind, DONE };

export const LDAP = scriptsOf('ldap', 389, [
  {
    name: 'searches that overlap, errors and an unbind',
    steps: [
      client(0, bind(1)),
      server(2, result(BOUND, 1, 49)),
      client(5, search(2), search(70_000)),
      server(3, entry(70_000)),
      server(1, result(DONE, 2, 32)),
      server(2, entry(70_000), message(70_000, element(0x73, text('ldap://b'))), result(DONE, 70_000)),
      client(5, message(4, element(0x66, text('cn=a'), sequence()))),
      server(1, result(EXTENDED, 0, 52)),
      server(6, result(MODIFIED, 4, 51)),
      client(5, message(5, element(0x4a, 'cn=a'))),
      server(8, result(DELETED, 5, 10)),
      client(1, unbind(6)),
    ],
    expected: [
      'bind success 2',
      'search success 4',
      'search success 3/6',
      'modify server_error 7',
      'delete success 8',
    ],
  },
  {
    name: 'persistent and abandoned searches',
    midway: true,
    steps: [
      client(0, search(1, text('1.2.840.113556.1.4.528')), search(2, text('2.16.840.1.113730.3.4.3'))),
      client(0, search(3, ...sync(3)), search(4, ...sync(1)), search(5), search(6, ...sync(3))),
      server(3, entry(6)),
      client(1, message(7, element(0x50, [5]))),
      server(1, entry(5)),
      server(40_000, entry(1), entry(6)),
      client(1, search(8), unbind(9)),
    ],
    expected: [
      'search abandoned',
      'search abandoned',
      'search abandoned',
      'search timeout',
      'search abandoned',
      'search success 3/40005',
      'search abandoned',
    ],
  },
  {
    name: 'StartTLS, refused and then granted',
    steps: [
      client(0, startTls(1)),
      server(2, result(EXTENDED, 1, 2)),
      client(1, startTls(2)),
      server(3, result(EXTENDED, 2)),
      ...HANDSHAKE,
      ...encryptedTurn(15),
    ],
    expected: ['extended success 2', 'extended success 3', 'success 15'],
    handshakes: [7],
  },
  {
    name: 'signed buffers, and an entry that spans three',
    steps: [
      ...BIND,
      client(1, signedByClient(search(2))),
      server(4, signedByServer(entry(2), entry(2).subarray(0, 40))),
      server(1, signedByServer(entry(2).subarray(40, 90))),
      server(1, signedByServer(entry(2).subarray(90), result(DONE, 2, 80))),
      client(1, signedByClient(search(3))),
      server(5, signedByServer(result(DONE, 3))),
      client(1, signedByClient(unbind(4))),
    ],
    expected: ['bind success 2', 'search server_error 4/6', 'search success 5'],
  },
  {
    name: 'sealed buffers, a search that is held, and an unbind',
    steps: [
      ...BIND,
      client(1, sealed(false, 90)),
      client(600, sealed(false, 90)),
      server(4, sealed(true, 300)),
      server(1, sealed(true, 14)),
      client(1, sealed(false, 11)),
    ],
    expected: ['bind success 2', 'encrypted abandoned', 'encrypted success 4'],
  },
  {
    name: 'sealed buffers without their bind',
    midway: true,
    needsPort: true,
    steps: [server(0, sealed(true, 14)), client(1, sealed(false, 90)), server(4, sealed(true, 300))],
    expected: ['encrypted success 4'],
  },
]);
