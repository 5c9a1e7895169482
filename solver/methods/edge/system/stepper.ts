/** Crank-Nicolson, backward Euler and leapfrog for a Maxwell system. */
import { inverted } from '../../../algebra/small-matrix.js';
import { addScaled } from '../../../algebra/vector.js';
import { Interpolation } from '../../../assembly/interpolation.js';
import type { Load } from '../../../assembly/load.js';
import { TimeFactors } from '../../../assembly/load.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { separateTime } from '../../../expression/separation.js';
import { Depends } from '../../../expression/variable.js';
import type { MaxwellSystem, Problem } from '../../../problem/problem.js';
import type { Stepper } from '../../discretization.js';
import { type Fields, type Layout, Stage } from './stage.js';

function initialFields(problem: Problem, { points, media, starts, held, constraints }: Layout): Fields {
  const graph = Graph.of(problem.nodes);
  const system = problem.equation.system as MaxwellSystem;
  const { space } = points;
  const given = new Array<Scalar>(system.size).fill(graph.zero);
  for (const { rate, component, value } of problem.initials)
    given[rate > 0 ? problem.components + system.inertial.indexOf(component) : component] = value;
  const coefficients = new Float64Array(space.size);
  [system.electric.map((k) => given[k]), system.magnetic.map((k) => graph.divide(given[k], system.unit))]
    .slice(0, space.families.length)
    .forEach((field, k) => {
      if (field.some((entry) => entry !== graph.zero)) new Interpolation(space, k).write(graph, field, coefficients);
    });
  constraints.prescribed.forEach((is, k) => (coefficients[k] = is ? 0 : coefficients[constraints.twins?.[k] ?? k]));
  const slots = points.evaluate(constraints.prescribe(coefficients, 0));
  const [samples, variables] = [points.sample(graph, given), new Float64Array(starts[points.count])];
  const fields = [...system.electric, ...system.magnetic];
  for (let p = 0; p < points.count; p++) {
    const { size, start } = media.classes[media.ofPoint[p]];
    // What starts from a field starts from it as the elements hold it.
    const values = samples.map((each) => each[p]);
    held.forEach(
      (slot, i) => (values[fields[i]] = slots[p * points.slots + slot] / start[i * system.size + fields[i]]),
    );
    for (let i = 0; i < size; i++)
      variables[starts[p] + i] = values.reduce((sum, value, j) => sum + start[i * system.size + j] * value, 0);
  }
  return { coefficients, slots, variables };
}

/** A source at the points, at any time. One of the form Σ g(t) h(x) is sampled only once. */
function sourceOf(graph: Graph, { points }: Layout, scalar: Scalar): (time: number) => Float64Array | undefined {
  if (scalar === graph.zero) return () => undefined;
  const parts = separateTime(graph, scalar);
  if (!parts) return (time) => points.sample(graph, [scalar], { time })[0];
  const [factors, shapes, sum] = [
    new TimeFactors(graph, [...parts.keys()]),
    points.sample(graph, [...parts.values()]),
    new Float64Array(points.count),
  ];
  if (!graph.depends(scalar, Depends.time)) return () => shapes[0];
  return (time) => {
    sum.fill(0);
    factors.at(time, 0).forEach((factor, k) => addScaled(sum, factor, shapes[k]));
    return sum;
  };
}

export class SystemStepper implements Stepper {
  private level = 0;
  private readonly fields: Fields;
  /** Each with the share of the step at which it starts. */
  private readonly stages: readonly (readonly [Stage, number])[];
  private readonly sources: readonly ((time: number) => Float64Array | undefined)[];

  /** Leapfrog is half a step of H, one of E and another half of H, each with its own medium implicit. */
  constructor(
    problem: Problem,
    private readonly layout: Layout,
    private readonly sides: Load | undefined,
    private readonly step: number,
    private readonly packed: (fields: Fields) => Float64Array,
  ) {
    const name = problem.time?.name;
    this.fields = initialFields(problem, layout);
    this.sources = layout.media.sources.map((scalar) => sourceOf(Graph.of(problem.nodes), layout, scalar));
    const half = name === 'leapfrog' && new Stage(layout, (isMagnetic) => isMagnetic, step / 2, 0.5);
    this.stages = half
      ? [
          [half, 0],
          [new Stage(layout, (isMagnetic) => !isMagnetic, step, 0.5), 0],
          [half, 0.5],
        ]
      : [[new Stage(layout, () => true, step, name === 'backward_euler' ? 1 : 0.5), 0]];
  }

  advance(steps: number): void {
    for (const end = this.level + steps; this.level < end; this.level++) {
      for (const [stage, share] of this.stages) {
        const start = (this.level + share) * this.step;
        const time = start + stage.theta * stage.length;
        const load = this.sides?.addTo(new Float64Array(this.fields.coefficients.length), time);
        stage.advance(
          this.fields,
          start + stage.length,
          this.sources.map((at) => at(time)),
          load,
        );
      }
    }
  }

  value(): Float64Array {
    return this.packed(this.fields);
  }

  rates(): Float64Array[] {
    return [];
  }

  save(): Float64Array[] {
    return [this.fields.coefficients, this.fields.slots, this.fields.variables];
  }

  restore(level: number, saved: readonly Float64Array[]): void {
    this.level = level;
    this.save().forEach((part, k) => part.set(saved[k]));
  }

  /** Leapfrog conserves the energy less τ²/8 ∫ curl E·μ⁻¹ curl E. */
  energy(): number {
    const { points, media, starts, counts, curls, held } = this.layout;
    const { variables, slots } = this.fields;
    const [e, h] = counts;
    const lag = this.stages.length > 1 && held.length === e ? this.step ** 2 / 4 : 0;
    const inverses = media.classes.map(({ mass, size }) =>
      inverted(
        curls.flatMap((_, i) => curls.map((_, j) => mass[(e + i) * size + e + j])),
        h,
      ),
    );
    let sum = 0;
    for (let p = 0; p < points.count; p++) {
      const { size, mass, weights } = media.classes[media.ofPoint[p]];
      let density = 0;
      for (let i = 0, at = starts[p]; i < size; i++)
        for (let j = i < e + h ? 0 : i; j < (i < e + h ? e + h : i + 1); j++)
          density += weights[i] * mass[i * size + j] * variables[at + i] * variables[at + j];
      for (let k = 0, at = p * points.slots; lag > 0 && k < h * h; k++)
        density -=
          lag * inverses[media.ofPoint[p]][k] * slots[at + curls[k % h]] * slots[at + curls[Math.floor(k / h)]];
      sum += points.weights[p] * density;
    }
    return sum / 2;
  }
}
