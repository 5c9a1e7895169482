/** Assembles one integral of a law again and again. The geometry, and whatever depends on the place alone, is kept. */
import type { Pattern } from '../algebra/sparse.js';
import type { Space, SpaceBlock } from '../element/space.js';
import { compile, type Program } from '../expression/compile.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { series, type SeriesTable } from '../expression/tables/series.js';
import { sharedPowers } from '../expression/tangent.js';
import { Depends, type UnknownVariable, type Variable } from '../expression/variable.js';
import { type Batch, batchesOf, lasting, type RuleFor } from './batch.js';
import { type ElementMatrices, elementMatrices } from './element-matrix.js';
import { coefficientsOf, type FormTerm, type LoadTerm, type Slot, VALUE } from './form.js';
import { type LawTerms, lawTermsOf, type Tangent, tangentTerms } from './law-terms.js';
import { type Integral, scatterMap } from './matrix.js';
import { integration, interpolation, type PointKernel } from './point-kernels.js';
import { Sampler } from './sampler.js';
import { isPlainlySymmetric } from './symmetry.js';

export interface LawState {
  /** The nodal values of the unknown, and of its derivatives in time. */
  readonly nodal: readonly Float64Array[];
  readonly time: number;
  /** See `constantAt`. */
  readonly constants: ArrayLike<number>;
  /** The value of each table variable on each cell. */
  readonly tables?: readonly Float64Array[];
}

export interface TangentTarget {
  readonly tangent: Tangent;
  /** On the assembler's pattern. */
  readonly values: Float64Array;
  readonly factor: number;
}

interface Piece {
  readonly batch: Batch;
  readonly fixed: Map<Scalar, Float64Array>;
  readonly integrate: PointKernel;
  places?: Int32Array;
}

interface Plan {
  readonly program: Program;
  readonly outputs: readonly Float64Array[];
  /** The inputs that change, but for the nodal fields. */
  readonly others: readonly { readonly variable: Variable; readonly values: Float64Array }[];
  /** For each nodal field, an array for each of its slots, and the kernel of each piece. */
  readonly fields: readonly {
    readonly variable: UnknownVariable;
    readonly arrays: readonly Float64Array[];
    readonly kernels: readonly PointKernel[];
  }[];
  /** For each piece. */
  readonly inputs: readonly (readonly Float64Array[])[];
  /** For the unknown and then for each interpolated function that has terms, the kernel of each piece. */
  readonly groups: readonly { readonly field: number; readonly kernels: readonly ElementMatrices[] }[];
}

const moving = Depends.unknown | Depends.time | Depends.measure | Depends.table;

/** For each batch, what is made once for its block. */
function byBlock<T>(batches: readonly Batch[], make: (block: SpaceBlock) => T): T[] {
  const made = new Map([...new Set(batches.map(({ block }) => block))].map((block) => [block, make(block)]));
  return batches.map(({ block }) => made.get(block) as T);
}

export class LawAssembler {
  private readonly law: LawTerms;
  private readonly pieces: readonly Piece[];
  /** For the matrix alone, and with the residual. */
  private readonly plans = [0, 1].map(() => new Map<Tangent | undefined, Plan>());
  private readonly points: number;
  private readonly entries: Float64Array;
  /** For each interpolated function, its values and its slopes at the nodes. */
  private readonly atNodes: readonly (readonly Float64Array[])[];

  constructor(
    private readonly graph: Graph,
    space: Space,
    private readonly components: number,
    { terms, facets }: Integral<LoadTerm>,
    ruleFor: RuleFor,
    private readonly pattern: Pattern,
    /** The values and the slopes at the nodes of functions that the terms hold as further components already. */
    private readonly given: readonly (readonly Float64Array[])[] = [],
  ) {
    this.law = lawTermsOf(graph, terms, components, given.length);
    const batches = Array.from(batchesOf(space, ruleFor, facets), lasting);
    const integrals = byBlock(batches, (block) =>
      integration(
        block,
        components,
        terms.map(({ test }) => test),
      ),
    );
    this.pieces = batches.map((batch, k) => ({ batch, fixed: new Map(), integrate: integrals[k] }));
    const most = (size: (batch: Batch) => number): number =>
      this.pieces.reduce((all, { batch }) => Math.max(all, size(batch)), 0);
    this.points = most(({ count, size }) => count * size);
    this.entries = new Float64Array(most(({ count, block }) => count * (block.element.size * components) ** 2));
    this.atNodes = [...given, ...this.law.interpolated.map(() => [0, 1].map(() => new Float64Array(space.nodeCount)))];
  }

  /** Adds the residual over the nodes, a matrix, or both. Gives the sum of the moduli of what it added to the first. */
  addTo(residual: Float64Array | undefined, state: LawState, target?: TangentTarget): number {
    const { law, pieces } = this;
    const { program, outputs, others, fields, inputs, groups } =
      this.plans[residual ? 1 : 0].get(target?.tangent) ?? this.plan(target?.tangent, Boolean(residual));
    for (let k = 0; k < law.interpolated.length; k++) this.interpolate(k, state.nodal[0]);
    let gross = 0;
    for (let p = 0; p < pieces.length; p++) {
      const { batch } = pieces[p];
      const count = batch.count * batch.size;
      for (const { variable, values } of others) this.fill(variable, batch, state, values);
      for (const { variable, arrays, kernels } of fields) kernels[p](batch, this.nodalOf(variable, state), arrays);
      program.run(count, inputs[p], outputs);
      if (residual) gross += pieces[p].integrate(batch, residual, outputs);
      if (!target) continue;
      // A slope that has no value at some point, as that of a root at 0, only slows the iteration if it is left out.
      for (let k = residual ? law.terms.length : 0; k < outputs.length; k++)
        for (let q = 0, values = outputs[k]; q < count; q++) if (values[q] - values[q] !== 0) values[q] = 0;
      for (const { field, kernels } of groups) {
        kernels[p](batch, outputs, this.entries);
        this.scatter(pieces[p], target, this.atNodes[field - 1]?.[1]);
      }
    }
    return gross;
  }

  /** Whether the matrix is symmetric whatever the state. */
  isSymmetric(tangent: Tangent): boolean {
    return isPlainlySymmetric(tangentTerms(this.graph, this.law.terms, tangent));
  }

  /** Throws NotFinite where a term has no value. */
  requireFinite(state: LawState): void {
    const sampler = new Sampler(this.graph, coefficientsOf(this.law.terms));
    this.law.interpolated.forEach((_, k) => this.interpolate(k, state.nodal[0]));
    for (const { batch } of this.pieces) {
      sampler.on(batch, {
        time: state.time,
        constant: (variable) => (variable.kind === 'measure' ? state.constants[variable.index] : 0),
        field: (variable, _, out) => this.fill(variable, batch, state, out),
      });
    }
  }

  private interpolate(k: number, nodal: Float64Array): void {
    const table = this.law.interpolated[k];
    [table, series.derivative(table, 0) as SeriesTable].forEach((each, order) => {
      const [lookup, out] = [series.lookup(each), this.atNodes[this.given.length + k][order]];
      for (let node = 0; node < out.length; node++) out[node] = lookup(nodal[node], 0, 0);
    });
  }

  private nodalOf({ component, rate }: UnknownVariable, state: LawState): Float64Array {
    return component < this.components ? state.nodal[rate] : this.atNodes[component - 1][0];
  }

  private slotOf({ component, axes }: UnknownVariable): Slot {
    return { component: component < this.components ? component : 0, axis: axes[0] ?? VALUE };
  }

  private fill(variable: Variable, batch: Batch, state: LawState, out: Float64Array): void {
    if (variable.kind === 'unknown') {
      const { component, axis } = this.slotOf(variable);
      batch.interpolate(this.nodalOf(variable, state), this.components, component, axis, out);
    } else if (variable.kind === 'table') batch.spread((state.tables as Float64Array[])[variable.column], out);
    else out[0] = variable.kind === 'measure' ? state.constants[variable.index] : state.time;
  }

  private scatter(piece: Piece, { values, factor }: TangentTarget, slopes?: Float64Array): void {
    const { batch } = piece;
    const { entries, components: m } = this;
    const n = batch.block.element.size;
    if (!piece.places) scatterMap(this.pattern, batch, m, (piece.places = new Int32Array(batch.count * (n * m) ** 2)));
    const { places } = piece;
    if (!slopes) for (let k = 0, end = places.length; k < end; k++) values[places[k]] += factor * entries[k];
    else {
      const nodes = batch.nodes();
      for (let c = 0, k = 0; c < batch.count; c++)
        for (let i = 0; i < n; i++)
          for (let j = 0; j < n; j++, k++) values[places[k]] += factor * entries[k] * slopes[nodes[c * n + j]];
    }
  }

  private plan(tangent: Tangent | undefined, withResidual: boolean): Plan {
    const { graph, law, pieces, components: m } = this;
    const batches = pieces.map(({ batch }) => batch);
    const slopes = tangent ? tangentTerms(graph, law.terms, tangent) : [];
    const distinct = [...new Set(coefficientsOf(slopes))];
    const leading = withResidual ? coefficientsOf(law.terms) : [];
    const roots = sharedPowers(graph, [...leading, ...distinct]);
    const given = (scalar: Scalar): boolean => !graph.depends(scalar, moving);
    const uniform = (scalar: Scalar): boolean =>
      !graph.depends(scalar, ~(Depends.time | Depends.measure | Depends.scale));
    const program = compile(graph, roots, { given, uniform });
    const fixed = program.inputs.filter(given);
    const sampler = new Sampler(graph, fixed);
    // A term may be undefined where an 'if' leaves it out.
    sampler.strict = false;
    const scratch = program.inputs.map(() => new Float64Array(this.points));
    const inputs = pieces.map(({ batch, fixed: known }) => {
      if (fixed.some((scalar) => !known.has(scalar)))
        sampler
          .on(batch)
          .forEach(
            (values, k) => known.has(fixed[k]) || known.set(fixed[k], values.slice(0, batch.count * batch.size)),
          );
      return program.inputs.map((input, k) => known.get(input) ?? scratch[k]);
    });
    const fieldOf = ({ trial }: FormTerm): number => Math.max(0, trial.component - m + 1);
    const groups = [...new Set(slopes.map(fieldOf))].map((field) => {
      const own = slopes.filter((term) => fieldOf(term) === field);
      const terms = own.map((term) => (field === 0 ? term : { ...term, trial: { ...term.trial, component: 0 } }));
      const columns = own.map(({ coefficient }) => leading.length + distinct.indexOf(coefficient));
      return { field, kernels: byBlock(batches, (block) => elementMatrices(block, m, terms, columns)) };
    });
    const changing = program.inputs.flatMap((input, k) =>
      given(input) ? [] : { variable: graph.nodes[input].variable as Variable, values: scratch[k] },
    );
    const unknowns = changing.flatMap(({ variable, values }) =>
      variable.kind === 'unknown' ? { variable, values } : [],
    );
    const sourceOf = ({ component, rate }: UnknownVariable): number => (component < m ? -rate : component);
    const fields = [...new Set(unknowns.map(({ variable }) => sourceOf(variable)))].map((source) => {
      const own = unknowns.filter(({ variable }) => sourceOf(variable) === source);
      const kernels = byBlock(batches, (block) =>
        interpolation(
          block,
          m,
          own.map(({ variable }) => this.slotOf(variable)),
        ),
      );
      return { variable: own[0].variable, arrays: own.map(({ values }) => values), kernels };
    });
    const others = changing.filter(({ variable }) => variable.kind !== 'unknown');
    const plan = { program, others, fields, inputs, groups, outputs: roots.map(() => new Float64Array(this.points)) };
    this.plans[Number(withResidual)].set(tangent, plan);
    return plan;
  }
}
