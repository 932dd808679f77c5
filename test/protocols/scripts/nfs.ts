import { bytes, type Data, sized, u32, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';
import { encryptedTurn, HANDSHAKE } from './tls';

const words = (...values: number[]) => bytes(...values.map(u32));
const opaque = (text: string) => bytes(sized(u32, text), zeros(-text.length & 3));
const NO_AUTH = words(0, 0);
const gss = (service: number) => bytes(u32(6), sized(u32, words(1, 0, 9, service), opaque('context')));
const GSS_VERIFIER = bytes(u32(6), opaque('m'.repeat(28)));

function call(
  id: number,
  version: number,
  procedure: number,
  body: Data = zeros(40),
  options: CallOptions = {},
) {
  const { program = 100_003, credential = NO_AUTH, verifier = NO_AUTH } = options;
  return bytes(words(id, 0, 2, program, version, procedure), credential, verifier, body);
}
type CallOptions = { program?: number; credential?: Data; verifier?: Data };

const reply = (id: number, body: Data = words(0, 0), verifier: Data = NO_AUTH, accepted = 0) =>
  bytes(words(id, 1, 0), verifier, u32(accepted), body);
const fragment = (data: Data) => sized(u32, data);
const record = (data: Data) => sized((length) => u32(length + 2 ** 31), data);
/** SEQUENCE, PUTFH, GETATTR, and then the operation. */
const compound = (operation: number) =>
  bytes(
    opaque('tag'),
    words(1, 4, 53),
    zeros(32),
    u32(22),
    opaque('h'.repeat(21)),
    words(9, 2, 1, 1, operation, 0),
  );

export const nfs = { call, reply, record, words };

export const NFS = scriptsOf('nfs', 2049, [
  {
    name: 'replies out of order, errors and a call sent again',
    steps: [
      client(0, record(call(1, 3, 6)), record(call(2, 3, 3))),
      server(3, record(reply(2, words(2)))),
      client(2, record(call(1, 3, 6))),
      server(3, record(reply(1, words(5)))),
      client(5, record(call(3, 2, 8)), record(call(4, 3, 1)), record(call(5, 3, 0, ''))),
      server(4, record(reply(3, '', NO_AUTH, 5))),
      server(1, record(words(4, 1, 1, 1, 5)), record(reply(5, ''))),
      client(5, record(call(2 ** 32 - 1, 3, 1, zeros(8), { program: 100_227 }))),
      server(6, record(reply(2 ** 32 - 1))),
    ],
    expected: [
      'READ server_error 8',
      'LOOKUP success 3',
      'WRITE server_error 4',
      'GETATTR success 5',
      'NULL success 5',
      'other success 6',
    ],
  },
  {
    name: 'version 4, with fragments and a callback that has the id of a call',
    steps: [
      client(0, fragment(call(1, 4, 1, compound(38)))),
      client(2, record(zeros(200))),
      server(1, record(call(1, 1, 1, zeros(20), { program: 0x40000000 }))),
      client(1, record(reply(1))),
      server(5, fragment(reply(1))),
      server(2, fragment(zeros(60)), record('')),
      client(5, record(call(2, 4, 1, compound(18)))),
      server(4, record(reply(2, words(10_008)))),
      client(5, record(call(3, 4, 1, compound(10)))),
      server(5, record(reply(3))),
    ],
    expected: ['WRITE success 7/11', 'OPEN success 4', 'GETATTR success 5'],
  },
  {
    name: 'Kerberos integrity and privacy',
    steps: [
      client(
        0,
        record(
          call(1, 4, 1, sized(u32, u32(9), compound(25)), { credential: gss(2), verifier: GSS_VERIFIER }),
        ),
      ),
      server(3, record(reply(1, sized(u32, words(9, 10_006)), GSS_VERIFIER))),
      client(
        5,
        record(call(2, 3, 7, opaque('x'.repeat(80)), { credential: gss(3), verifier: GSS_VERIFIER })),
      ),
      server(4, record(reply(2, opaque('x'.repeat(28)), GSS_VERIFIER))),
    ],
    expected: ['READ server_error 3', 'WRITE success 4'],
  },
  {
    name: 'TLS',
    steps: [
      client(0, record(call(1, 4, 0, '', { credential: words(7, 0) }))),
      server(2, record(reply(1, '', bytes(u32(0), opaque('STARTTLS'))))),
      ...HANDSHAKE,
      ...encryptedTurn(15),
    ],
    expected: ['NULL success 2', 'success 15'],
    handshakes: [7],
  },
]);
