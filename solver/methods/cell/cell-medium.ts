import type { Batch } from '../../assembly/batch.js';
import { notFinite, Sampler } from '../../assembly/sampler.js';
import { compile, type Program } from '../../expression/compile.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import type { Variable } from '../../expression/variable.js';
import { Depends } from '../../expression/variable.js';

/** Expressions in slow and fast coordinates on the points of one cell. What is only fast is evaluated once for all cells. */
export class CellMedium {
  private readonly program: Program;
  private readonly inputs: readonly Float64Array[];
  private readonly outputs: readonly Float64Array[];
  private readonly points: number;

  /** The batch covers the unit box, and the fast coordinates are `size` times its own. */
  constructor(
    private readonly graph: Graph,
    private readonly scalars: readonly Scalar[],
    private readonly batch: Batch,
    private readonly size: number,
    atCenters: boolean,
  ) {
    const given = (scalar: Scalar): boolean =>
      graph.depends(scalar, Depends.fast) && !graph.depends(scalar, Depends.coordinate);
    this.program = compile(graph, scalars, { given, uniform: (scalar) => !graph.depends(scalar, Depends.fast) });
    const fast = this.program.inputs.filter(given);
    const sampler = new Sampler(
      graph,
      graph.substitute(fast, (v) =>
        v.kind === 'fast'
          ? graph.times(size, graph.variable({ kind: atCenters ? 'center' : 'coordinate', axis: v.axis }))
          : undefined,
      ),
    );
    // A term may be undefined where an 'if' in the slow coordinates leaves it out.
    sampler.strict = false;
    const samples = sampler.on(batch);
    this.points = batch.count * batch.size;
    this.inputs = this.program.inputs.map((input) => samples[fast.indexOf(input)] ?? new Float64Array(1));
    this.outputs = scalars.map(() => new Float64Array(this.points));
  }

  /** The values with the slow coordinates frozen at a point. */
  at(point: ArrayLike<number>): readonly Float64Array[] {
    this.program.inputs.forEach((input, k) => {
      const { variable } = this.graph.nodes[input];
      if (variable?.kind === 'coordinate') this.inputs[k][0] = point[variable.axis];
    });
    this.program.run(this.points, this.inputs, this.outputs);
    return this.outputs;
  }

  /** The averages over the cell. */
  meansAt(point: ArrayLike<number>): number[] {
    const weights = this.batch.weights();
    const means = this.at(point).map((values) => {
      let sum = 0;
      for (let p = 0; p < values.length; p++) sum += weights[p] * values[p];
      return sum;
    });
    if (!means.every(Number.isFinite)) this.requireFinite(point);
    return means;
  }

  /** Throws NotFinite if a value in the cell at this point is not. */
  requireFinite(point: ArrayLike<number>): void {
    const { graph, batch } = this;
    this.at(point).forEach((values, k) => {
      const p = values.findIndex((value) => !Number.isFinite(value));
      if (p < 0) return;
      const valueOf = (v: Variable): number =>
        v.kind === 'fast' ? this.size * batch.coordinates(v.axis)[p] : v.kind === 'coordinate' ? point[v.axis] : 0;
      throw notFinite(graph, this.scalars[k], valueOf, Array.from(point), values[p]);
    });
  }
}
