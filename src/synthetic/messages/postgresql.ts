import { bytes, type Data, hex, sized, u16, u32, zeros } from '../bytes';

/** A length counts its own four bytes. */
const body = (...parts: Data[]): Buffer => sized((length) => u32(length + 4), ...parts);
const message = (type: string, ...parts: Data[]): Buffer => bytes(type, body(...parts));

const READY = message('Z', 'I');
const TEXT_COLUMN = bytes('value\0', zeros(6), u32(25), hex('ffff ffffffff 0000'));

export const postgresql = {
  startup: (user: string, database: string): Buffer =>
    body(u16(3), u16(0), `user\0${user}\0database\0${database}\0\0`),
  welcome: (): Buffer =>
    bytes(
      message('R', u32(0)),
      message('S', 'client_encoding\0UTF8\0'),
      message('K', u32(4242), u32(1)),
      READY,
    ),
  query: (sql: string): Buffer => message('Q', sql, '\0'),
  rows: (values: readonly string[]): Buffer =>
    bytes(
      message('T', u16(1), TEXT_COLUMN),
      ...values.map((value) => message('D', u16(1), sized(u32, value))),
      message('C', `SELECT ${values.length}\0`),
      READY,
    ),
  error: (sqlState: string, text: string): Buffer =>
    bytes(message('E', `SERROR\0C${sqlState}\0M${text}\0\0`), READY),
  terminate: (): Buffer => message('X'),
};
