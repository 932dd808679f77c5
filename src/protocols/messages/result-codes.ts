import type { Transaction } from '../framework/transaction';
import type { Exchanges } from './format';

/** Only `server_error` is a failure. `continue` asks the client for another step, such as a password. */
type Status = 'ok' | 'continue' | 'not_found' | 'denied' | 'busy' | 'client_error' | 'server_error';

/** Sorts a protocol's result codes into a few statuses. A code that is not listed is a `client_error`. */
export class ResultCodes {
  private readonly known = new Map<number, { status: Status; name: string }>();

  constructor(
    byStatus: Partial<Record<Status, Record<string, number>>>,
    private readonly nameOfUnlisted: (code: number) => string = String,
  ) {
    for (const status of Object.keys(byStatus) as Status[])
      for (const [name, code] of Object.entries(byStatus[status]!)) this.known.set(code, { status, name });
  }

  /** The current message ends the response, with this code. */
  respond(exchanges: Exchanges, id: number, code: number): Transaction | undefined {
    const known = this.known.get(code);
    const status = known?.status ?? 'client_error';
    const transaction = exchanges.response(id, status, status === 'server_error');
    if (transaction && status !== 'ok') transaction.errorCode = known?.name ?? this.nameOfUnlisted(code);
    return transaction;
  }
}
