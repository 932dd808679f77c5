import { createHash, randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import type { SnmpConfig } from '../../config/sections/snmp';
import { type StateFile, StateTakenError } from '../state/state-file';
import type { EngineState } from '../wire/message';

/** RFC 3411's format for an ID of arbitrary octets, with no enterprise number. */
const ID_PREFIX = '8000000005';
const ID_BYTES = 12;
const CALENDAR_EPOCH_MS = Date.UTC(2025, 0);

/** This probe as an authoritative v3 engine. */
export class LocalEngine implements EngineState {
  private readonly startedAt = performance.now();

  constructor(
    readonly id: Buffer,
    readonly boots: number,
    /** Earlier times belong to earlier runs with the same boots. */
    readonly firstTime: number = 0,
  ) {}

  get time(): number {
    return this.firstTime + Math.floor((performance.now() - this.startedAt) / 1000);
  }
}

export function configuredEngineId({ engine_id }: SnmpConfig): string | undefined {
  return engine_id?.toLowerCase().replace(/^0x/, '');
}

async function machineEngineId({ listen }: SnmpConfig): Promise<string> {
  const machine = await readFile('/etc/machine-id', 'utf8').catch(() => '');
  const hash = createHash('sha256').update(JSON.stringify([machine, hostname(), listen[0]]));
  return ID_PREFIX + hash.digest().toString('hex', 0, ID_BYTES);
}

/**
 * Counts a boot in the state file. Where that cannot be done, the calendar supplies a number that no earlier
 * run has used, so that its messages still cannot be replayed.
 */
export async function bootEngine(config: SnmpConfig, state: StateFile | undefined): Promise<LocalEngine> {
  let known = configuredEngineId(config) ?? state?.engine?.id;
  if (state) {
    const id = known ?? ID_PREFIX + randomBytes(ID_BYTES).toString('hex');
    const boots = (state.engine?.boots ?? 0) + 1;
    try {
      await state.saveEngine({ id, boots });
      return new LocalEngine(Buffer.from(id, 'hex'), boots);
    } catch (error) {
      // Managers keep boots and time by engine ID, so two agents with one ID would shut each other out.
      if (error instanceof StateTakenError) known = configuredEngineId(config);
    }
  }
  const id = known ?? (await machineEngineId(config));
  const calendar = Math.max(1, Math.ceil((Date.now() - CALENDAR_EPOCH_MS) / 1000));
  // Managers refuse boots that fall, so an engine with a saved count must stay below its next one.
  return id === state?.engine?.id
    ? new LocalEngine(Buffer.from(id, 'hex'), state.engine.boots, calendar)
    : new LocalEngine(Buffer.from(id, 'hex'), calendar);
}
