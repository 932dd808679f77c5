export interface Request {
  readonly datagram: Buffer;
  /** Its address, without a zone. */
  readonly sender: string;
  /** False if the answer cannot be sent. */
  readonly reply: (response: Buffer) => boolean;
}

export type Receive = (request: Request) => void;

export interface Listener {
  /** As configured, but with the port that the system chose for 0. */
  readonly address: string;
  close(): Promise<void>;
}
