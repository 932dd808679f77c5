import type { Chunk } from '../../flows/listener';
import type { Application, Applications } from './applications';
import { type Protocol, type StreamProtocol, Verdict } from './protocol';

export interface Candidate {
  readonly application: Application;
  readonly stream: StreamProtocol;
}

/** Asks the stream protocols which of them some bytes belong to. */
export class Recogniser {
  /** Who gave the last verdict. */
  candidate: Candidate;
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
   */
  judge(chunk: Chunk, hint: Application, last: boolean): Verdict {
    const hinted = this.candidateFor(hint);
    let verdict = hinted ? this.ask(hinted, chunk, true, last) : Verdict.No;
    for (let i = 0; verdict === Verdict.No && i < this.candidates.length; i++) {
      if (this.candidates[i] !== hinted) verdict = this.ask(this.candidates[i], chunk, false, last);
    }
    return verdict;
  }

  greeterOf(chunk: Chunk): Application | undefined {
    for (const { application, stream } of this.candidates) if (stream.mayGreet?.(chunk)) return application;
    return undefined;
  }

  private ask(candidate: Candidate, chunk: Chunk, hinted: boolean, last: boolean): Verdict {
    const verdict = candidate.stream.recognise(chunk, hinted);
    this.candidate = candidate;
    return last && verdict === Verdict.Undecided ? Verdict.No : verdict;
  }
}
