import { timingSafeEqual } from 'node:crypto';
import { Authentication, AuthProtocols, Encryption, PrivProtocols } from 'net-snmp';
import type { UserConfig } from '../../config/sections/snmp';
import { NO_BYTES } from '../../util/no-bytes';
import { Malformed } from '../wire/ber';
import {
  encodeUsmMessage,
  type EngineState,
  Flag,
  readScopedPdu,
  type ScopedPdu,
  type UsmHeader,
  type UsmMessage,
} from '../wire/message';

const CIPHERS = { aes: PrivProtocols.aes, aes256: PrivProtocols.aes256b, aes256c: PrivProtocols.aes256r };
const SALT_LENGTH = 8;

function libraryEngine({ id, boots, time }: EngineState): Parameters<typeof Encryption.encryptPdu>[4] {
  return { engineID: id, engineBoots: boots, engineTime: time };
}

/** A v3 user's keys (RFC 3414, 3826 and 7860). Importing this file loads the net-snmp package. */
export class User {
  readonly name: Buffer;
  /** The flags of the user's security level. */
  readonly level: number;
  private readonly auth: number;
  private readonly cipher: number;
  readonly #authPassword: string;
  readonly #privacyPassword: string;

  constructor(config: UserConfig, authPassword: string, privacyPassword = '') {
    this.name = Buffer.from(config.name);
    this.level = privacyPassword ? Flag.Level : Flag.Auth;
    this.auth = AuthProtocols[config.auth];
    this.cipher = CIPHERS[config.privacy];
    this.#authPassword = authPassword;
    this.#privacyPassword = privacyPassword;
  }

  /** The library's own check does not compare in constant time. */
  hasSigned({ datagram, digest, engine }: UsmMessage): boolean {
    const received = Buffer.from(digest);
    digest.fill(0);
    const expected = this.digestOf(datagram, engine);
    received.copy(digest);
    return received.length === expected.length && timingSafeEqual(received, expected);
  }

  open({ flags, payload, salt, engine }: UsmMessage): ScopedPdu {
    if (!(flags & Flag.Privacy)) return readScopedPdu(payload);
    if (salt.length !== SALT_LENGTH) throw new Malformed('bad salt');
    return readScopedPdu(
      Encryption.decryptPdu(
        this.cipher,
        payload,
        salt,
        this.#privacyPassword,
        this.auth,
        libraryEngine(engine),
      ),
    );
  }

  /** Encrypts and signs as the header's flags say. */
  seal(header: UsmHeader, scopedPdu: Buffer): Buffer {
    const { flags, engine } = header;
    const { encryptedPdu, msgPrivacyParameters: salt } =
      flags & Flag.Privacy
        ? Encryption.encryptPdu(
            this.cipher,
            scopedPdu,
            this.#privacyPassword,
            this.auth,
            libraryEngine(engine),
          )
        : { encryptedPdu: scopedPdu, msgPrivacyParameters: NO_BYTES };
    const digestLength = flags & Flag.Auth ? Authentication.getParametersLength(this.auth) : 0;
    const [datagram, digest] = encodeUsmMessage(header, digestLength, salt, encryptedPdu);
    if (digestLength > 0) this.digestOf(datagram, engine).copy(digest);
    return datagram;
  }

  private digestOf(datagram: Buffer, engine: EngineState): Buffer {
    return Authentication.calculateDigest(datagram, this.auth, this.#authPassword, engine.id);
  }
}
