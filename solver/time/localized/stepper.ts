import type { Positions } from '../../algebra/cholesky.js';
import { addScaled } from '../../algebra/vector.js';
import { RecentLoads } from '../loads.js';
import { Newmark, newmarkEnergy, newmarkLoad, type Start, type Weights } from '../newmark/stepper.js';
import { stepMatrix } from '../operators.js';
import type { Setup, Stepper } from '../scheme.js';
import type { Layout } from './layout.js';
import { patchTask, type PatchWork } from './patch-task.js';

/** A value, and its difference quotient with the level before. */
type Level = readonly Float64Array[];

/** The coarse nodes in at most 32 groups of neighbors. The groups are fixed, and so is the order of every sum. */
function groupsOf({ counts }: Layout): number[][][] {
  const nodes = counts.reduce<number[][]>(
    (all, count) => Array.from({ length: count + 1 }, (_, k) => all.map((node) => [...node, k])).flat(),
    [[]],
  );
  const size = Math.ceil(nodes.length / 32);
  return Array.from({ length: Math.ceil(nodes.length / size) }, (_, k) => nodes.slice(k * size, (k + 1) * size));
}

/** Cuts two levels and the load into pieces by the coarse hat functions, steps each on its patch, and adds them up. */
export class Localized implements Stepper {
  private level = 0;
  /** The global scheme takes the first step. */
  private global?: Newmark;
  private readonly levels = new Map<number, Level>();
  /** The level that the next window starts from. */
  private front = 1;
  private readonly work: PatchWork;
  private readonly loads: RecentLoads;

  constructor(
    private readonly setup: Setup,
    layout: Layout,
    weights: Weights,
    start: Start,
  ) {
    const { system, step } = setup;
    const { stiffness, damping, structure } = system;
    const matrix = stepMatrix(system, weights.gamma * step, weights.beta * step * step);
    this.work = { ...weights, layout, step, stiffness, damping, matrix, positions: structure.positions as Positions };
    this.global = new Newmark(system, step, weights, start);
    this.loads = new RecentLoads(system);
  }

  async advance(steps: number): Promise<void> {
    if (this.global) {
      const before = this.global.value().slice();
      this.global.advance(1);
      const value = this.global.value();
      this.levels.set(1, [value, value.map((entry, k) => (entry - before[k]) / this.setup.step)]);
      this.global = undefined;
    }
    this.level += steps;
    while (this.front <= this.level) await this.stepWindow();
    for (const level of this.levels.keys()) if (level < this.level) this.levels.delete(level);
  }

  value(): Float64Array {
    return this.global?.value() ?? this.at(this.level)[0];
  }

  rates(): Float64Array[] {
    if (this.global) return this.global.rates();
    const [before, after] = [this.at(this.level)[1], this.at(this.level + 1)[1]];
    return [
      before.map((entry, k) => (entry + after[k]) / 2),
      before.map((entry, k) => (after[k] - entry) / this.setup.step),
    ];
  }

  energy(): number {
    if (this.global) return this.global.energy();
    const { system, step } = this.setup;
    const [value, quotient] = this.at(this.level);
    return newmarkEnergy(
      system,
      this.work,
      step,
      value.map((entry, k) => entry - (step / 2) * quotient[k]),
      quotient,
    );
  }

  save(): Float64Array[] {
    return [Float64Array.of(this.front, ...this.levels.keys()), ...[...this.levels.values()].flat()];
  }

  restore(level: number, [[front, ...levels], ...parts]: readonly Float64Array[]): void {
    [this.level, this.front, this.global] = [level, front, undefined];
    levels.forEach((each, k) => this.levels.set(each, parts.slice(2 * k, 2 * k + 2)));
  }

  private at(level: number): Level {
    return this.levels.get(level) as Level;
  }

  private async stepWindow(): Promise<void> {
    const { front, work } = this;
    const { system, step, context, wants } = this.setup;
    const steps = Math.min(work.layout.window, this.setup.steps + 1 - front);
    const done = Array.from({ length: steps }, (_, k) => k + 1);
    const wanted = done.filter((k) => k === steps || wants(front + k) || wants(front + k - 1));
    const loads = done
      .slice(0, system.loadVaries ? steps : 1)
      .map((k) => newmarkLoad(this.loads, work, front + k - 1, step, new Float64Array(system.size)));
    const [value, quotient] = this.at(front);
    const windows = groupsOf(work.layout).map((nodes) => ({ nodes, value, quotient, loads, steps, wanted }));
    const answers = await context.executor.map(patchTask, work, windows, () => undefined);
    wanted.forEach((k, w) => {
      const level = [new Float64Array(system.size), new Float64Array(system.size)];
      for (const { first, levels } of answers)
        levels[w].forEach((part, i) => addScaled(level[i].subarray(first, first + part.length), 1, part));
      this.levels.set(front + k, level);
    });
    this.front += steps;
  }
}
