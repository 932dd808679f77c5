import { bytes, type Data, sized, u16, u32, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';

const request = (key: number, version: number, id: number, ...body: Data[]) =>
  sized(u32, u16(key), u16(version), u32(id), sized(u16, 'shop-1'), ...body);
const response = (id: number, ...body: Data[]) => sized(u32, u32(id), ...body);
const compact = (text: string) => bytes([text.length + 1], text);
const ONE_PARTITION = bytes(u32(1), sized(u16, 'orders'), u32(1), u32(0));
const RECORDS = sized(u32, zeros(8), sized(u32, zeros(6), u32(-1), sized(u32, 'order')));

export const metadata = (id: number) => request(3, 0, id, u32(0));
export const brokers = (id: number) => response(id, u32(0), u32(0));
const produce = (id: number, acks: number) =>
  request(0, 3, id, u16(-1), u16(acks), u32(1500), ONE_PARTITION, RECORDS);
const produced = (id: number, error: number) => response(id, ONE_PARTITION, u16(error), zeros(20));
const fetch = (id: number, maxWait: number) =>
  request(1, 4, id, u32(-1), u32(maxWait), u32(1), u32(1 << 20), [0], ONE_PARTITION, zeros(12));
export const fetched = (id: number) => response(id, u32(0), ONE_PARTITION, u16(0), zeros(24));

/** Version 9, with a tagged field in its header and a transactional id. */
const flexibleProduce = (id: number, acks: number) =>
  request(0, 9, id, [1, 7, 2, 0, 0], compact('tx'), u16(acks), u32(1500), [1, 0]);
const flexibleProduced = (id: number, error: number) =>
  response(id, [0, 2], compact('orders'), [2], u32(0), u16(error), zeros(24), [1, 0, 0, 0], u32(0), [0]);

export const KAFKA = scriptsOf('kafka', 9092, [
  {
    name: 'a producer, with and without acknowledgements',
    steps: [
      client(0, metadata(1)),
      server(3, brokers(1)),
      client(5, produce(2, 0), produce(3, 1), produce(4, -1)),
      server(4, produced(3, 0)),
      server(1, produced(4, 19)),
      client(5, flexibleProduce(5, 0), flexibleProduce(6, 1)),
      server(6, flexibleProduced(6, 6)),
      client(5, flexibleProduce(7, 1)),
      server(7, flexibleProduced(7, 29)),
    ],
    expected: [
      'Metadata success 3',
      'Produce success 4',
      'Produce server_error 5',
      'Produce success 6',
      'Produce server_error 7',
    ],
  },
  {
    name: 'a consumer that waits',
    midway: true,
    steps: [
      client(
        0,
        request(11, 2, 40, sized(u16, 'group'), u32(1), u32(1), u16(0), sized(u16, 'consumer'), u32(0)),
      ),
      server(3000, response(40, u32(0), u16(0), u32(1), zeros(10))),
      client(5, request(12, 1, 41, sized(u16, 'group'), u32(1), u16(0))),
      server(4, response(41, u32(0), u16(27))),
      client(5, fetch(42, 900), metadata(43)),
      server(901, fetched(42), brokers(43)),
      client(5, fetch(44, 0)),
      server(902, fetched(44)),
      client(5, fetch(45, 500)),
    ],
    expected: [
      'JoinGroup success 3000',
      'Heartbeat success 4',
      'Fetch success 901',
      'Metadata success 901',
      'Fetch success 902',
      'Fetch abandoned',
    ],
  },
]);
