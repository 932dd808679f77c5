/** The parts of the package that are used here; it ships no types. */
declare module 'net-snmp' {
  interface Engine {
    engineID: Buffer;
    engineBoots: number;
    engineTime: number;
  }

  export const AuthProtocols: Readonly<
    Record<'md5' | 'sha' | 'sha224' | 'sha256' | 'sha384' | 'sha512', number>
  >;
  export const PrivProtocols: Readonly<Record<'aes' | 'aes256b' | 'aes256r', number>>;
  export const Authentication: {
    getParametersLength(protocol: number): number;
    calculateDigest(message: Buffer, protocol: number, password: string, engineId: Buffer): Buffer;
  };
  export const Encryption: {
    encryptPdu(
      cipher: number,
      plain: Buffer,
      password: string,
      authProtocol: number,
      engine: Engine,
    ): { encryptedPdu: Buffer; msgPrivacyParameters: Buffer };
    decryptPdu(
      cipher: number,
      encrypted: Buffer,
      salt: Buffer,
      password: string,
      authProtocol: number,
      engine: Engine,
    ): Buffer;
  };
}
