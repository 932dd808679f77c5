import type { TableUsage } from '../../../store/table-usage';
import type { SecretLabel, TlsSecret } from '../../../util/tls-secret';

type Secrets = Partial<Record<SecretLabel, string>>;

/** The secrets of the latest handshakes, by the random of their ClientHello. */
export class Keyring implements TableUsage {
  readonly name = 'tls_handshakes';
  capacity = 0;
  evictions = 0;
  readonly refusals = 0;
  /** Adds the secrets that have been logged since the last call. Only a key log file has one. */
  refresh: (() => void) | undefined = undefined;
  private readonly handshakes = new Map<string, Secrets>();

  get size(): number {
    return this.handshakes.size;
  }

  get isInUse(): boolean {
    return this.refresh !== undefined || this.handshakes.size > 0;
  }

  add({ label, clientRandom, value }: TlsSecret): void {
    let secrets = this.handshakes.get(clientRandom);
    if (!secrets) {
      if (this.size >= this.capacity) this.makeRoom();
      this.handshakes.set(clientRandom, (secrets = {}));
    }
    secrets[label] = value;
  }

  has(clientRandom: string): boolean {
    if (!this.handshakes.has(clientRandom)) this.refresh?.();
    return this.handshakes.has(clientRandom);
  }

  find(clientRandom: string, label: SecretLabel): Buffer | undefined {
    const look = (): string | undefined => this.handshakes.get(clientRandom)?.[label];
    if (look() === undefined) this.refresh?.();
    const value = look();
    return value === undefined ? undefined : Buffer.from(value, 'latin1');
  }

  /** Making room for many at once spares a search from the start of the map for each. */
  private makeRoom(): void {
    for (const oldest of this.handshakes.keys()) {
      if (this.size < this.capacity * 0.99) return;
      this.handshakes.delete(oldest);
      this.evictions++;
    }
  }
}
