import type { Micros } from '../../util/time';
import { postgresql } from '../messages/postgresql';
import { redis } from '../messages/redis';
import { ms } from '../packet';
import type { TcpConnection } from '../tcp-connection';
import { DEMO_SERVERS } from './plot';
import type { Activity, Stage } from './world';

function logIn(stage: Stage, client: string, server: string, at?: Micros): TcpConnection {
  const connection = stage.connect(stage.service(client), { server, port: 5432, at });
  stage.turn(
    connection,
    postgresql.startup('shop', 'shop'),
    stage.random.around(ms(2)),
    postgresql.welcome(),
  );
  return connection;
}

/** False if the query fails. */
function query(stage: Stage, connection: TcpConnection): boolean {
  const { random } = stage;
  const slow =
    connection.ends.server.name === DEMO_SERVERS.database && stage.suffers('slowDatabase', connection.now);
  const sql = postgresql.query(`SELECT item FROM orders WHERE customer = ${random.between(1, 9999)}`);
  const fails = random.chance(slow ? 0.03 : 0.003);
  const result = fails
    ? postgresql.error('40P01', 'deadlock detected')
    : postgresql.rows(Array.from({ length: random.between(1, 12) }, (_, row) => `item ${row}`));
  stage.turn(connection, sql, random.around(ms(slow ? 500 : 3), 0.5), result);
  return !fails;
}

/** The server of `waiting` queries the database, which moves that connection's cursor. False if the query fails. */
export function lookUpOrders(stage: Stage, waiting: TcpConnection): boolean {
  const connection = logIn(stage, waiting.ends.server.name, DEMO_SERVERS.database, waiting.now);
  const succeeded = query(stage, connection);
  waiting.at(connection.now);
  connection.send(postgresql.terminate()).close();
  return succeeded;
}

/** Queries that no request waits for. */
function runBackgroundJob(stage: Stage): void {
  const { random } = stage;
  const server = random.chance(0.75) ? DEMO_SERVERS.database : DEMO_SERVERS.reportingDatabase;
  const connection = logIn(stage, random.pick(DEMO_SERVERS.api), server);
  for (let left = random.between(6, 12); left > 0; left--)
    query(stage, connection.after(random.around(ms(120))));
  connection.send(postgresql.terminate()).close();
}

function useCache(stage: Stage): void {
  const { random } = stage;
  const caller = stage.service(random.pick([...DEMO_SERVERS.api, ...DEMO_SERVERS.web]));
  const connection = stage.connect(caller, { server: DEMO_SERVERS.cache, port: 6379 });
  for (let left = random.between(10, 20); left > 0; left--) {
    const key = `session:${random.between(1, 9999)}`;
    const value = 'v'.repeat(random.around(120));
    const [command, reply] = random.chance(0.2)
      ? [redis.command('SET', key, value), redis.ok]
      : [redis.command('GET', key), random.chance(0.9) ? redis.bulk(value) : redis.nil];
    stage.turn(connection, command, random.around(ms(0.15)), reply);
    connection.after(random.around(ms(80)));
  }
  connection.close();
}

export const DATA_STORE_ACTIVITIES: readonly Activity[] = [
  { perSecond: 1, start: runBackgroundJob },
  { perSecond: 1, start: useCache },
];
