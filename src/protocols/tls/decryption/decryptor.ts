import type { Chunk } from '../../../flows/listener';
import type { FallbackReason } from '../../../records/decryption';
import type { Connection } from '../../framework/connection';
import type { StreamParser } from '../../framework/stream-parser';
import type { Handshake } from '../handshake';
import { Content } from '../record';
import type { Decryptions } from './decryptions';
import { Epoch, KeySchedule } from './key-schedule';
import { Plaintext } from './plaintext';
import type { SealedRecord } from './sealed-record';
import { suiteOf } from './suites';

/** Opens the records of one connection, and hands their data on. */
export class Decryptor {
  /** From the first data on. */
  plaintext: Plaintext | undefined = undefined;
  private readonly client: KeySchedule;
  private readonly server: KeySchedule;
  private isCounted = false;
  /** The client has sent early data, and nothing shows yet that the server took it. */
  private isEarlyDataInDoubt = false;

  constructor(
    private readonly connection: Connection,
    private readonly handshake: Handshake,
    private readonly shared: Decryptions,
    private readonly inner: StreamParser | undefined,
  ) {
    this.client = new KeySchedule(shared.keyring, handshake, true);
    this.server = new KeySchedule(shared.keyring, handshake, false);
  }

  /** Why it is no use to gather a record now. */
  get obstacle(): FallbackReason | undefined {
    if (this.plaintext) return undefined;
    const { clientRandom, serverRandom, cipherSuite, offeredEarlyData } = this.handshake;
    if (clientRandom === '') return 'lost_record';
    if (!this.shared.keyring.has(clientRandom)) return 'no_key';
    if (serverRandom === '') return offeredEarlyData ? undefined : 'lost_record';
    return suiteOf(cipherSuite) ? undefined : 'unsupported_cipher';
  }

  /** For a record whose header shows that it holds no data. */
  skip(fromClient: boolean): void {
    (fromClient ? this.client : this.server).skip();
  }

  /** Takes a whole record and the chunk that it ended in. Says why, if it cannot be read. */
  open(record: SealedRecord, last: Chunk): FallbackReason | undefined {
    if (record.bytes.length === 0) return 'lost_record';
    const keys = record.fromClient ? this.client : this.server;
    const opened = keys.open(record.bytes);
    if (!opened) return keys.lacksSecret ? 'no_key' : 'wrong_key';
    if (record.fromClient) this.followEarlyData(opened.type);
    const chunks = opened.type === Content.ApplicationData ? record.chunksOf(opened) : [];
    if (chunks.length > 0) (this.plaintext ?? this.beginPlaintext()).data(chunks);
    // Octets that nothing has counted are left for the next record in the same packet.
    const piece = record.pieces.at(-1)!;
    last.octets = piece.octets;
    piece.octets = 0;
    return undefined;
  }

  /** A client ends its early data with a handshake message only if the server took it. Else it asks again. */
  private followEarlyData(type: Content): void {
    const isEarly = this.client.epoch === Epoch.EarlyData;
    if (!isEarly && this.isEarlyDataInDoubt) {
      this.plaintext?.giveUp();
      this.plaintext = undefined;
    }
    this.isEarlyDataInDoubt = isEarly && type !== Content.Handshake;
  }

  private beginPlaintext(): Plaintext {
    if (!this.isCounted) this.shared.counts.decrypted++;
    this.isCounted = true;
    return (this.plaintext = new Plaintext(this.connection, this.shared.recogniser, this.inner));
  }
}
