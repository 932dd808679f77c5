import { Turn } from './thresholds';

/** Distrust of a connection that has spoken out of turn. It wears off with each turn in good order. */
export class Probation {
  private turnsLeft = 0;

  get isOn(): boolean {
    return this.turnsLeft > 0;
  }

  begin(): void {
    this.turnsLeft = Turn.Probation;
  }

  serveTurn(): void {
    if (this.turnsLeft > 0) this.turnsLeft--;
  }
}
