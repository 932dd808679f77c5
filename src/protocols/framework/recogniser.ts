import type { Chunk } from '../../flows/listener';
import type { Application, Applications } from '../../records/applications';
import { type Protocol, type StreamProtocol, Classification } from './protocol';

export interface Candidate {
  readonly application: Application;
  readonly stream: StreamProtocol;
}

/** Asks the stream protocols which of them some bytes belong to. */
export class Recogniser {
  /** Who gave the last classification. */
  candidate: Candidate;
  /** How many had said no before it. */
  refusals = 0;
  private readonly candidates: Candidate[];
  private readonly byId: (Candidate | undefined)[];

  constructor(protocols: readonly Protocol[], applications: Applications) {
    this.candidates = protocols.flatMap(({ name, stream }) =>
      stream ? [{ application: applications.named(name), stream }] : [],
    );
    this.byId = applications.all.map((each) =>
      this.candidates.find(({ application }) => application === each),
    );
    this.candidate = this.candidates[0];
  }

  candidateFor(application: Application): Candidate | undefined {
    return application.builtIn ? this.byId[application.id] : undefined;
  }

  /**
   * The hinted protocol goes first, then the rest in their order. One that is undecided holds up
   * those after it, so that the result is the same wherever the bytes were cut, unless this is `last`.
   * The first `refusals` have been asked about these bytes already.
   */
  judge(chunk: Chunk, hint: Application, last: boolean, refusals: number): Classification {
    const hinted = this.candidateFor(hint);
    for (let turn = refusals; turn <= this.candidates.length; turn++) {
      const candidate = turn === 0 ? hinted : this.candidates[turn - 1];
      if (candidate === undefined || (turn > 0 && candidate === hinted)) continue;
      const classification = candidate.stream.recognise(chunk, turn === 0);
      if (classification === Classification.No || (last && classification === Classification.Undecided))
        continue;
      this.candidate = candidate;
      this.refusals = turn;
      return classification;
    }
    return Classification.No;
  }

  /** Whether the last classification came from the bytes, and did not just repeat who is believed to have sent them. */
  tellsRoles(chunk: Chunk, classification: Classification): boolean {
    chunk.fromClient = !chunk.fromClient;
    const otherwise = this.candidate.stream.recognise(chunk, false);
    chunk.fromClient = !chunk.fromClient;
    return otherwise === classification || otherwise <= Classification.Undecided;
  }

  isKeepAlive(chunk: Chunk): boolean {
    return this.candidates.some(({ stream }) => stream.isKeepAlive?.(chunk));
  }

  greeterOf(chunk: Chunk): Application | undefined {
    for (const { application, stream } of this.candidates) if (stream.mayGreet?.(chunk)) return application;
    return undefined;
  }
}
