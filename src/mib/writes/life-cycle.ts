import { SetError } from '../model/value';

export type RowState = 'absent' | 'draft' | 'active';

/** How a status column moves a row between states. */
export interface LifeCycle {
  /** The state after a set; `status` is undefined when the set leaves the status column alone. */
  next(state: RowState, status: string | undefined, isComplete: boolean): RowState;
  statusOf(isActive: boolean, isComplete: boolean): string;
}

function refuse(state: RowState, status: string): never {
  throw new SetError('inconsistentValue', `a row that is ${state} cannot be set to ${status}`);
}

function unchanged(state: RowState): RowState {
  if (state === 'absent') throw new SetError('inconsistentName', 'create the row with its status column');
  return state;
}

/** RFC 2579. */
const rowStatus: LifeCycle = {
  next(state, status, isComplete) {
    if (status === undefined) return unchanged(state);
    if (status === 'destroy') return 'absent';
    if (status === 'notReady') throw new SetError('wrongValue', 'notReady cannot be set');
    if (status.startsWith('create') !== (state === 'absent')) refuse(state, status);
    if (status === 'notInService' && !isComplete) refuse(state, status);
    return status === 'active' || status === 'createAndGo' ? 'active' : 'draft';
  },
  statusOf: (isActive, isComplete) => (isActive ? 'active' : isComplete ? 'notInService' : 'notReady'),
};

/** RFC 2819. */
const entryStatus: LifeCycle = {
  next(state, status) {
    if (status === undefined) return unchanged(state);
    if (status === 'invalid') return 'absent';
    if ((status === 'createRequest') !== (state === 'absent')) refuse(state, status);
    return status === 'valid' ? 'active' : 'draft';
  },
  statusOf: (isActive) => (isActive ? 'valid' : 'underCreation'),
};

/** A status of only valid and invalid: writing any column makes the row. */
const validOrInvalid: LifeCycle = {
  next(state, status) {
    if (status === undefined) return state === 'absent' ? 'draft' : state;
    return status === 'valid' ? 'active' : 'absent';
  },
  statusOf: (isActive) => (isActive ? 'valid' : 'invalid'),
};

export function lifeCycleOf(labels: Readonly<Record<string, number>> = {}): LifeCycle {
  return 'createAndGo' in labels ? rowStatus : 'createRequest' in labels ? entryStatus : validOrInvalid;
}
