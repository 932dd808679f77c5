import { AMQP } from './amqp';
import { KAFKA } from './kafka';
import { MEMCACHED } from './memcached';
import { MONGODB } from './mongodb';
import { MQTT } from './mqtt';
import { MSSQL } from './mssql';

/** The databases, caches and brokers that are described on top of `src/protocols/messages`. */
export const DATA_SERVICES = [MSSQL, MONGODB, KAFKA, AMQP, MQTT, MEMCACHED];
