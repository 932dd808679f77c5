import { getSystemErrorMap } from 'node:util';

/** A fault that the user can mend. It is shown as one line, without a stack. */
export class UserError extends Error {}

export function messageOf(error: unknown): string {
  // Not instanceof: errors from Node's core can come from another realm.
  return typeof error === 'object' && error !== null && 'message' in error
    ? String(error.message)
    : String(error);
}

/** The system's name for an error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The system's words for an error of its own, such as "no space left on device". */
export function systemReason(error: unknown): string | undefined {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException | undefined)?.errno ?? 0)?.[1];
}

/** A fault in the configuration that only shows in use. The command line adds the file and line. */
export class ConfigError extends UserError {
  constructor(
    readonly path: readonly (string | number)[],
    message: string,
  ) {
    super(message);
  }
}
