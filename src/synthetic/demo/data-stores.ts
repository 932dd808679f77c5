import type { Micros } from '../../util/time';
import { postgresql } from '../messages/postgresql';
import { redis } from '../messages/redis';
import { ms } from '../packet';
import type { TcpConnection } from '../tcp-connection';
import { DEMO_SERVERS } from './plot';
import type { Activity, World } from './world';

function logIn(world: World, client: string, server: string, at?: Micros): TcpConnection {
  const connection = world.connect(world.service(client), { server, port: 5432, at });
  world.turn(
    connection,
    postgresql.startup('shop', 'shop'),
    world.random.around(ms(2)),
    postgresql.welcome(),
  );
  return connection;
}

/** False if the query fails. */
function query(world: World, connection: TcpConnection): boolean {
  const { random } = world;
  const slow =
    connection.ends.server.name === DEMO_SERVERS.database && world.suffers('slowDatabase', connection.now);
  const sql = postgresql.query(`SELECT item FROM orders WHERE customer = ${random.between(1, 9999)}`);
  const fails = random.chance(slow ? 0.03 : 0.003);
  const result = fails
    ? postgresql.error('40P01', 'deadlock detected')
    : postgresql.rows(Array.from({ length: random.between(1, 12) }, (_, row) => `item ${row}`));
  world.turn(connection, sql, random.around(ms(slow ? 500 : 3), 0.5), result);
  return !fails;
}

/** The server of `waiting` queries the database, which moves that connection's cursor. False if the query fails. */
export function lookUpOrders(world: World, waiting: TcpConnection): boolean {
  const connection = logIn(world, waiting.ends.server.name, DEMO_SERVERS.database, waiting.now);
  const succeeded = query(world, connection);
  waiting.at(connection.now);
  connection.send(postgresql.terminate()).close();
  return succeeded;
}

/** Queries that no request waits for. */
function runBackgroundJob(world: World): void {
  const { random } = world;
  const server = random.chance(0.75) ? DEMO_SERVERS.database : DEMO_SERVERS.reportingDatabase;
  const connection = logIn(world, random.pick(DEMO_SERVERS.api), server);
  for (let left = random.between(6, 12); left > 0; left--)
    query(world, connection.after(random.around(ms(120))));
  connection.send(postgresql.terminate()).close();
}

function useCache(world: World): void {
  const { random } = world;
  const caller = world.service(random.pick([...DEMO_SERVERS.api, ...DEMO_SERVERS.web]));
  const connection = world.connect(caller, { server: DEMO_SERVERS.cache, port: 6379 });
  for (let left = random.between(10, 20); left > 0; left--) {
    const key = `session:${random.between(1, 9999)}`;
    const value = 'v'.repeat(random.around(120));
    const [command, reply] = random.chance(0.2)
      ? [redis.command('SET', key, value), redis.ok]
      : [redis.command('GET', key), random.chance(0.9) ? redis.bulk(value) : redis.nil];
    world.turn(connection, command, random.around(ms(0.15)), reply);
    connection.after(random.around(ms(80)));
  }
  connection.close();
}

export const DATA_STORE_ACTIVITIES: readonly Activity[] = [
  { perSecond: 1, start: runBackgroundJob },
  { perSecond: 1, start: useCache },
];
