import type { SecretLabel } from '../../../util/tls-secret';
import type { Handshake } from '../handshake';
import type { Keyring } from './keyring';
import { LegacyKey, ModernKey, type Opened, type RecordKey } from './record-keys';
import { suiteOf, SUITES } from './suites';

/** Which of a side's keys is in force. They follow each other in this order. */
export const enum Epoch {
  None,
  EarlyData,
  Handshake,
  Traffic,
}

/**
 * The keys of one side of a connection. When a record does not open, it tries the keys that may come next.
 * A record's tag proves which is right, so no handshake message needs to be understood.
 */
export class KeySchedule {
  epoch: Epoch = Epoch.None;
  /** The last record that did not open may have needed a secret that is not in the log. */
  lacksSecret = false;
  private key: RecordKey | undefined = undefined;

  constructor(
    private readonly keyring: Keyring,
    private readonly handshake: Handshake,
    private readonly fromClient: boolean,
  ) {}

  open(record: Buffer): Opened | undefined {
    return this.key?.open(record) ?? this.openWithNextKey(record);
  }

  /** For a record whose header shows that it holds no data. */
  skip(): void {
    if (this.key instanceof LegacyKey) this.key.skip();
  }

  private openWithNextKey(record: Buffer): Opened | undefined {
    this.lacksSecret = false;
    for (const [epoch, key] of this.nextKeys()) {
      const opened = key.open(record);
      if (!opened) continue;
      this.epoch = epoch;
      this.key = key;
      return opened;
    }
    return undefined;
  }

  private *nextKeys(): Generator<[Epoch, RecordKey]> {
    const { handshake, fromClient, epoch, key } = this;
    if (epoch === Epoch.Traffic) {
      if (key instanceof ModernKey) yield [epoch, key.updated()];
      return;
    }
    if (fromClient && handshake.offeredEarlyData && epoch === Epoch.None) {
      const secret = this.secret('CLIENT_EARLY_TRAFFIC_SECRET');
      // Its suite is that of an earlier session, which nothing on the wire names.
      if (secret) for (const suite of SUITES) yield [Epoch.EarlyData, new ModernKey(suite, secret)];
    }
    const suite = suiteOf(handshake.cipherSuite);
    if (!suite) return;
    if (!handshake.modern) {
      const secret = this.secret('CLIENT_RANDOM');
      const randoms = Buffer.from(handshake.serverRandom + handshake.clientRandom, 'latin1');
      if (secret) yield [Epoch.Traffic, new LegacyKey(suite, secret, randoms, fromClient)];
      return;
    }
    const side = fromClient ? 'CLIENT' : 'SERVER';
    const first = epoch < Epoch.Handshake && this.secret(`${side}_HANDSHAKE_TRAFFIC_SECRET`);
    if (first) yield [Epoch.Handshake, new ModernKey(suite, first)];
    const second = this.secret(`${side}_TRAFFIC_SECRET_0`);
    if (second) yield [Epoch.Traffic, new ModernKey(suite, second)];
  }

  private secret(label: SecretLabel): Buffer | undefined {
    const secret = this.keyring.find(this.handshake.clientRandom, label);
    this.lacksSecret = secret === undefined;
    return secret;
  }
}
