import { postgresql } from '../messages/postgresql';
import { redis } from '../messages/redis';
import { ms } from '../packet';
import { DEMO_SERVERS } from './plot';
import type { Activity, Stage } from './stage';

function queryDatabase(stage: Stage): void {
  const { random } = stage;
  const server = random.chance(0.75) ? DEMO_SERVERS.database : DEMO_SERVERS.reportingDatabase;
  const connection = stage.connect(stage.service(random.pick(DEMO_SERVERS.api)), { server, port: 5432 });
  stage.turn(connection, postgresql.startup('shop', 'shop'), random.around(ms(2)), postgresql.welcome());
  for (let left = random.between(6, 12); left > 0; left--) {
    connection.after(random.around(ms(120)));
    const slow = server === DEMO_SERVERS.database && stage.suffers('slowDatabase', connection.now);
    const query = postgresql.query(`SELECT item FROM orders WHERE customer = ${random.between(1, 9999)}`);
    const result = random.chance(slow ? 0.04 : 0.003)
      ? postgresql.error('40P01', 'deadlock detected')
      : postgresql.rows(Array.from({ length: random.between(1, 12) }, (_, row) => `item ${row}`));
    stage.turn(connection, query, random.around(ms(slow ? 500 : 3), 0.5), result);
  }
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
    stage.turn(connection.after(random.around(ms(80))), command, random.around(ms(0.15)), reply);
  }
  connection.close();
}

export const DATA_STORE_ACTIVITIES: readonly Activity[] = [
  { perSecond: 2, start: queryDatabase },
  { perSecond: 1, start: useCache },
];
