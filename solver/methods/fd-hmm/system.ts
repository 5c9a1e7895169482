/** The coarse scale of `fd_hmm`: an explicit balance of each node's volume, with the fluxes of the cells on its edges. */
import { byAxis } from '../../assembly/sampler.js';
import type { Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { FindingError } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { optionSpan } from '../../problem/selection.js';
import { figure, located } from '../../problem/words.js';
import { type Executor, inline } from '../context.js';
import { conformingElements } from '../law/elements.js';
import { LawGalerkin } from '../law/galerkin.js';
import { type Evaluation, flowsOf, type LawSystem, type Marched } from '../law/system.js';
import type { EdgeWork } from './edge-cell.js';
import { edgeTask } from './edge-task.js';
import { type Edge, edgesOf, spacingOn } from './lattice.js';
import { PointLaw } from './parts.js';

/** Of all cells together, the nodes from which a step pays for its messages to other threads. */
const leastShared = 20_000;
const mostHalvings = 8;

class Marcher {
  readonly counts = { cellProblems: 0 };
  private readonly edges: readonly Edge[];
  /** For each edge, the area of the face between its nodes' volumes. */
  private readonly areas: readonly number[];
  private readonly law: PointLaw;
  private readonly medium: readonly Float64Array[];

  constructor(
    private readonly problem: Problem,
    space: Space,
    private readonly sides: LawGalerkin,
    private readonly work: EdgeWork,
    private readonly executor: Executor,
  ) {
    const { grid, parts } = work;
    const spacing = spacingOn(grid);
    this.edges = edgesOf(grid.counts);
    this.areas = this.edges.map(({ at, axis }) =>
      spacing.reduce(
        (area, width, a) => (a === axis ? area : area * width * (at[a] % grid.counts[a] === 0 ? 0.5 : 1)),
        1,
      ),
    );
    this.law = new PointLaw(
      Graph.of(problem.nodes),
      [parts.storage, parts.capacity],
      new Float64Array(space.nodeCount),
    );
    const points = byAxis(space.points, problem.dimension).map((axis, a) =>
      axis.map((x) => Math.min(x, grid.upper[a] - 1e-9 * spacing[a])),
    );
    this.medium = this.law.inputsAt(points);
  }

  storedAt(nodal: Float64Array, time: number): Float64Array {
    this.law.unknown.set(nodal);
    return this.law.run(this.medium, time)[0].map((amount, node) => amount * this.sides.volumes[node]);
  }

  /** Undefined if a cell does not settle. */
  async march(nodal: Float64Array, time: number, step: number, share: number): Promise<Marched | undefined> {
    const { sides, edges, areas } = this;
    const [{ numbering }, spacing] = [sides, spacingOn(this.work.grid)];
    const means = await this.cellMeans(nodal, time, step);
    const failed = means.findIndex(Number.isNaN);
    if (failed >= 0 && share > 2 ** -mostHalvings) return undefined;
    if (failed >= 0)
      throw this.failure(
        edges[failed >> 1].from,
        time,
        'the iteration in the cell at',
        `does not settle, even with a step of ${figure(step, 2)}.`,
      );
    const { forces } = (await sides.equations.evaluate({ nodal }, { time: time + step / 2, weight: 0 })) as Evaluation;
    const supplied = forces.map((force) => -force);
    let source = 0;
    edges.forEach(({ from, to, axis }, e) => {
      const [flow, sink] = [areas[e] * means[2 * e], areas[e] * spacing[axis] * means[2 * e + 1]];
      forces[from] += sink / 2 - flow;
      forces[to] += sink / 2 + flow;
      source -= sink;
    });
    const stored = this.storedAt(nodal, time);
    const targets = stored.map((amount, node) => (amount - step * forces[node]) / sides.volumes[node]);
    const next = this.recovered(sides.prescribe(nodal.slice(), time + step), targets, time + step);
    this.storedAt(next, time + step).forEach((amount, node) => (forces[node] += (amount - stored[node]) / step));
    return { nodal: next, forces, flows: () => flowsOf(numbering, forces, supplied, source) };
  }

  private async cellMeans(nodal: Float64Array, time: number, step: number): Promise<Float64Array> {
    const { edges, work } = this;
    const ends = new Float64Array(2 * edges.length);
    edges.forEach(({ from, to }, e) => ends.set([nodal[from], nodal[to]], 2 * e));
    const size = work.counts.reduce((product, count) => product * (count + 1), 1);
    const each = Math.ceil(leastShared / 2 / size);
    const chunks = Array.from({ length: Math.ceil(edges.length / each) }, (_, k) => ({
      first: k * each,
      time,
      step,
      ends: ends.slice(2 * k * each, 2 * (k + 1) * each),
    }));
    const answers = await (size * edges.length < leastShared ? inline : this.executor).map(
      edgeTask,
      work,
      chunks,
      () => undefined,
    );
    answers.forEach((answer, k) => ends.set(answer, 2 * k * each));
    this.counts.cellProblems += edges.length;
    return ends;
  }

  /** The values at which the free nodes store the targets: Newton's method within a bracket, which widens until it closes. */
  private recovered(nodal: Float64Array, targets: Float64Array, time: number): Float64Array {
    const { law } = this;
    const { index } = this.sides.numbering;
    const u = law.unknown;
    const [lower, upper] = [-Infinity, Infinity].map((end) => nodal.map(() => end));
    u.set(nodal);
    for (let sweep = 0; ; sweep++) {
      const [amounts, slopes] = law.run(this.medium, time);
      let open = -1;
      for (let i = 0; i < u.length; i++) {
        const miss = amounts[i] - targets[i];
        if (index[i] < 0 || Math.abs(miss) <= 4e-16 * Math.abs(targets[i])) continue;
        (miss > 0 ? upper : lower)[i] = u[i];
        const reach = Math.abs(u[i]) + 1;
        const guess = u[i] - Math.max(-reach, Math.min(reach, miss / Math.abs(slopes[i])));
        const next = guess > lower[i] && guess < upper[i] ? guess : (lower[i] + upper[i]) / 2;
        const isClosed = upper[i] - lower[i] < Infinity && (next === lower[i] || next === upper[i]);
        if (isClosed || Math.abs(guess - u[i]) <= 4e-16 * Math.abs(u[i])) continue;
        [u[i], open] = [next, i];
      }
      if (open < 0) return u.slice();
      if (sweep < 200) continue;
      const cause =
        "has left the range of what can be stored there: a soil has saturated or dried out, or the step is unstable. 'fem' solves through saturation.";
      throw this.failure(open, time, 'the amount at', `${figure(targets[open])}, ${cause}`, ',');
    }
  }

  private failure(node: number, time: number, subject: string, rest: string, joint = ''): FindingError {
    const point = this.sides.pointOf(node);
    const message = `At t = ${figure(time, 6)}, ${subject} ${located(point)}${joint} ${rest}`;
    return new FindingError('solver', optionSpan(this.problem.time as Selection, 'step'), message, {
      data: { point, time },
    });
  }
}

export function finiteDifferences(problem: Problem, space: Space, work: EdgeWork, executor: Executor): LawSystem {
  const nothing = { mass: [], damping: [], stiffness: [], load: [] };
  const sides = new LawGalerkin(problem, conformingElements(problem, space), {
    form: nothing,
    shown: problem.equation,
    lumped: true,
  });
  const marcher = new Marcher(problem, space, sides, work, executor);
  const { size, stats, medium, numbering, volumes } = sides;
  return {
    size,
    stats,
    medium,
    numbering,
    volumes,
    initial: () => sides.initial(),
    prescribe: (nodal, time) => sides.prescribe(nodal, time),
    pointOf: (entry) => sides.pointOf(entry),
    solution: (state) => sides.solution(state),
    storedAt: (nodal, time) => marcher.storedAt(nodal, time),
    march: (nodal, time, step, share) => marcher.march(nodal, time, step, share),
    work: () => marcher.counts,
    memory: () => [marcher.counts],
  };
}
