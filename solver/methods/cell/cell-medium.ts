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

  /** The same, but throws NotFinite if a value is not. */
  finiteAt(point: ArrayLike<number>): readonly Float64Array[] {
    const { graph, batch } = this;
    this.at(point).forEach((values, k) => {
      let p = 0;
      while (p < values.length && values[p] - values[p] === 0) p++;
      if (p === values.length) return;
      const valueOf = (v: Variable): number =>
        v.kind === 'fast' ? this.size * batch.coordinates(v.axis)[p] : v.kind === 'coordinate' ? point[v.axis] : 0;
      throw notFinite(graph, this.scalars[k], valueOf, Array.from(point), values[p]);
    });
    return this.outputs;
  }
}
