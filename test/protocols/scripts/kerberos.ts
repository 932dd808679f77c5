import { type Data, sized, u32 } from '../../../src/synthetic';
import { element, integer, sequence, text } from './ber';
import { client, scriptsOf, server } from './script';

const field = (number: number, content: Data) => element(0xa0 + number, content);

function message(type: number, firstField: number, ...fields: Data[]) {
  const opening = [field(firstField, integer(5)), field(firstField + 1, integer(type))];
  return element(0x60 + type, sequence(...opening, ...fields));
}

const request = (type: 10 | 12, nonce = 1) =>
  message(type, 1, field(4, sequence(text('p'.repeat(150)), integer(nonce))));
const ticket = (type: 11 | 13) => message(type, 0, field(5, text('t'.repeat(300))));
const error = (code: number) =>
  message(
    30,
    0,
    field(4, element(0x18, '20260101000000Z')),
    field(5, integer(999_999)),
    field(6, integer(code)),
  );
const framed = (data: Data) => sized(u32, data);

export const kerberos = { request, ticket, error };

export const KERBEROS = scriptsOf('kerberos', 88, [
  {
    name: 'a login, an unknown service and a failure',
    steps: [
      client(0, framed(request(10))),
      server(2, framed(error(25))),
      client(5, framed(request(10))),
      server(3, framed(ticket(11))),
      client(5, framed(request(12))),
      server(4, framed(error(7))),
      client(5, framed(request(12))),
      server(6, framed(error(29))),
    ],
    expected: ['AS success 2', 'AS success 3', 'TGS success 4', 'TGS server_error 6'],
  },
]);
