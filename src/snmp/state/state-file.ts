import { mkdir, open, readFile, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { RowStore, SavedRowsById } from '../../mib/writes/saved-rows';
import { codeOf, messageOf } from '../../util/errors';
import type { Logger } from '../../util/logger';
import { printable } from '../../util/text';
import { FolderLock } from './folder-lock';
import { formatState, parseState, type State } from './format';

const MAX_BYTES = 16 * 1_048_576;

async function sync(path: string, flags: string, text?: string): Promise<void> {
  const file = await open(path, flags, 0o600);
  try {
    if (text !== undefined) await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** After a crash at any point, the path holds either the old text or the new. */
async function replaceFile(path: string, text: string): Promise<void> {
  const draft = `${path}.new`;
  try {
    await sync(draft, 'w', text);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  }
}

/** Undefined if there is no such file. */
async function readIfPresent(path: string): Promise<string | undefined> {
  try {
    const stats = await stat(path);
    if (!stats.isFile() || stats.size > MAX_BYTES) throw new Error('it is not a file of at most 16 MiB');
    return await readFile(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** The state belongs to another process. */
export class StateTakenError extends Error {}

/**
 * `state.json` in the state folder. One that cannot be read is never written. Any number of processes may
 * read it, and the first that writes keeps it until it ends.
 */
export class StateFile implements RowStore {
  writeFailures = 0;
  /** False while the file is unreadable, or the last write has failed. */
  isHealthy = true;
  private isReadable = true;
  private state: State = { rows: new Map() };
  private lastWrite: Promise<unknown> = Promise.resolve();
  /** The file as this process last read or wrote it. */
  private text: string | undefined;
  private readonly path: string;
  private readonly lock: FolderLock;

  private constructor(
    private readonly folder: string,
    private readonly logger: Logger,
  ) {
    this.path = join(folder, 'state.json');
    this.lock = new FolderLock(folder);
  }

  static async open(folder: string, logger: Logger): Promise<StateFile> {
    const file = new StateFile(folder, logger);
    try {
      file.text = await readIfPresent(file.path);
      if (file.text !== undefined) file.state = parseState(file.text);
    } catch (error) {
      file.isReadable = file.isHealthy = false;
      logger.error(
        printable(
          `cannot use the state file ${file.path}: ${messageOf(error)}; it is left untouched, and sets that must be saved are refused`,
        ),
      );
    }
    return file;
  }

  get rows(): SavedRowsById {
    return this.state.rows;
  }

  get engine(): State['engine'] {
    return this.state.engine;
  }

  saveRows(rows: SavedRowsById): Promise<void> {
    return this.save({ rows });
  }

  saveEngine(engine: State['engine']): Promise<void> {
    return this.save({ engine });
  }

  /** Lets another process have the folder. */
  async close(): Promise<void> {
    await this.lastWrite;
    this.lock.release();
  }

  private save(change: Partial<State>): Promise<void> {
    const saved = this.lastWrite.then(() => this.write({ ...this.state, ...change }));
    this.lastWrite = saved.catch((error) => {
      this.writeFailures++;
      if (this.isHealthy)
        this.logger.error(printable(`cannot write the state file ${this.path}: ${messageOf(error)}`));
      this.isHealthy = false;
    });
    return saved;
  }

  private async write(state: State): Promise<void> {
    if (!this.isReadable) throw new Error('the state file is unreadable');
    const text = formatState(state);
    if (Buffer.byteLength(text) > MAX_BYTES) throw new Error('it would be larger than 16 MiB');
    await this.claim();
    await replaceFile(this.path, text);
    this.text = text;
    await sync(this.folder, 'r');
    this.state = state;
    this.isHealthy = true;
  }

  /** Comparing the text catches a writer that has since ended, and one that the lock does not reach. */
  private async claim(): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    if (!(await this.lock.acquire())) {
      throw new StateTakenError('another process is using it; give each process its own state_dir');
    }
    const found = await readIfPresent(this.path);
    if (found === undefined || found === this.text) return;
    this.lock.release();
    throw new StateTakenError(
      'another process has changed it; restart to read it again, and give each process its own state_dir',
    );
  }
}
