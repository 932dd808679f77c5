import { noDecryptions } from '../../../records/decryption';
import type { Recogniser } from '../../framework/recogniser';
import { Keyring } from './keyring';

/** What the TLS connections of one meter share for decryption. The meter fills it in. */
export class Decryptions {
  readonly keyring = new Keyring();
  readonly counts = noDecryptions();
  /** For the plain text. */
  recogniser!: Recogniser;
}
