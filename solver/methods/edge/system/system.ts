/**
 * Maxwell's equations in time. E has edge elements. H has them too, or else lives at the points of the rule, as the
 * variables of the medium do. As a Discretization it is the wave equation that sets its step limit, with steps of its own.
 */
import { LinearSolver } from '../../../algebra/linear-solver.js';
import type { Structure } from '../../../algebra/multigrid/multigrid.js';
import { inverted } from '../../../algebra/small-matrix.js';
import { multiply, type SparseMatrix } from '../../../algebra/sparse.js';
import { dot, fillRandom, scale } from '../../../algebra/vector.js';
import { extend, numberUnknowns, pick, restrict } from '../../../assembly/numbering.js';
import { derivativeSlotsOf, Points, type SlotTerm, valueSlotsOf } from '../../../assembly/points.js';
import { cellWidths } from '../../../assembly/widths.js';
import type { Family } from '../../../element/hierarchical/basis.js';
import { fieldOfLabel, hierarchicalSpace } from '../../../element/hierarchical/space.js';
import { lagrange, tabulate } from '../../../element/lagrange.js';
import type { Rule } from '../../../element/quadrature.js';
import { cellCount, type Mesh } from '../../../mesh/mesh.js';
import type { CellShape } from '../../../mesh/shape.js';
import type { MaxwellSystem, Problem } from '../../../problem/problem.js';
import { choiceOption, numberOption } from '../../../problem/selection.js';
import type { Discretization, MediumView, Solution, State, Stepper } from '../../discretization.js';
import { TraceConstraints } from '../constraints.js';
import { Display } from '../display.js';
import { Forms, usualRule } from '../forms.js';
import { reduced, structureOf } from '../galerkin.js';
import type { PointMedia } from './media.js';
import type { Layout } from './stage.js';
import { SystemStepper } from './stepper.js';

export function hasMagneticElements({ method, dimension }: Problem): boolean {
  return (
    (choiceOption(method, 'magnetic') ?? (method.name === 'hmm' && dimension === 3 ? 'edge' : 'discontinuous')) ===
    'edge'
  );
}

export function pointsOfSystem(problem: Problem, mesh: Mesh): Points {
  const { electric, magnetic } = problem.equation.system as MaxwellSystem;
  const families = (hasMagneticElements(problem) ? [electric, magnetic] : [electric]).map(({ length }): Family =>
    length > 1 ? 'edge' : 'axial',
  );
  const degree = numberOption(problem.method, 'degree');
  return new Points(hierarchicalSpace(mesh, degree, families), usualRule(degree), undefined, true);
}

/** From the values at the points of a rule to those at the nodes of a degree, by the polynomial of the elements' degree that fits them best. */
function fitOf(shape: CellShape, rule: Rule, degree: number, shown: number): Float64Array {
  const element = lagrange(shape, degree);
  const [n, count] = [element.size, rule.points.length];
  const [here, there] = [rule, { points: lagrange(shape, shown).nodes, weights: [] }].map(
    (each) => tabulate(element, each).values,
  );
  const gram = Array.from({ length: n * n }, (_, k) =>
    rule.weights.reduce((sum, w, q) => sum + w * here[q * n + Math.floor(k / n)] * here[q * n + (k % n)], 0),
  );
  const inverse = inverted(gram, n);
  return new Float64Array((there.length / n) * count).map((_, k) => {
    const [node, q] = [Math.floor(k / count), k % count];
    return (
      rule.weights[q] *
      inverse.reduce((sum, entry, e) => sum + there[node * n + Math.floor(e / n)] * entry * here[q * n + (e % n)], 0)
    );
  });
}

export class MaxwellInTime implements Discretization {
  readonly size: number;
  readonly dimension: number;
  readonly complex = false;
  readonly symmetric = true;
  readonly structure: Structure;
  readonly solver = 'direct';
  readonly freeModes = [];
  readonly loadVaries = true;
  readonly stats: Readonly<Record<string, number>>;
  private readonly layout: Layout;
  private readonly forms: Forms;
  private readonly electric: Pick<TraceConstraints, 'numbering'>;
  private readonly display: Display;
  private readonly fits = new Map<Rule, Float64Array>();
  private wave?: readonly SparseMatrix[];

  constructor(
    private readonly problem: Problem,
    points: Points,
    media: PointMedia,
    readonly medium: MediumView = {},
    stats: Readonly<Record<string, number>> = {},
  ) {
    const { space } = points;
    const { electric, magnetic } = problem.equation.system as MaxwellSystem;
    const constraints = new TraceConstraints(problem, space);
    this.forms = new Forms(
      problem,
      space,
      constraints.conditions,
      { form: { mass: [], damping: [], stiffness: [], load: [] } },
      points,
    );
    const starts = new Int32Array(points.count + 1);
    media.ofPoint.forEach((kind, p) => (starts[p + 1] = starts[p] + media.classes[kind].size));
    const hasSides = constraints.conditions.some(({ condition }) => condition.kind === 'flux');
    this.layout = {
      points,
      media,
      constraints,
      starts,
      counts: [electric.length, magnetic.length],
      held: space.families.flatMap((_, field) => valueSlotsOf(space, field)),
      curls: derivativeSlotsOf(space, 0),
      impedance: hasSides ? this.forms.matrices(({ stiffness }) => stiffness)[0] : undefined,
    };
    this.electric = this.numberingOf(0);
    this.size = this.electric.numbering.size;
    this.dimension = problem.dimension;
    this.structure = structureOf(space, this.electric);
    this.display = new Display(problem, space);
    const pointValues = starts[points.count] - points.count * this.layout.held.length;
    this.stats = { unknowns: constraints.numbering.size, cells: cellCount(space.mesh), pointValues, ...stats };
  }

  get mass(): SparseMatrix {
    return this.waveMatrices()[0];
  }

  get stiffness(): SparseMatrix {
    return this.waveMatrices()[1];
  }

  /** With edge elements H sees only a projection of the curl, so the true eigenvalue is lower: this is a Rayleigh quotient of it. */
  provedEigenvalue(): number | undefined {
    const { points, counts, curls, held } = this.layout;
    if (held.length === counts[0]) return undefined;
    const fields = [this.electric, this.numberingOf(1)];
    const ones = new Float64Array(points.count).fill(1);
    const slots = held.slice(counts[0]);
    const coupling = points.addMatrix(
      slots.flatMap((slot, k) => [
        { test: slot, trial: curls[k], values: ones },
        { test: curls[k], trial: slot, values: ones },
      ]),
    );
    const masses = [this.mass, reduced([points.addMatrix(this.blockTerms(counts[0], slots, false))], fields[1])[0]];
    const solvers = masses.map(
      (real) => new LinearSolver({ real, symmetric: true, dimension: this.dimension, structure: {} }, 'cg'),
    );
    let [field, quotient]: [Float64Array, number] = [new Float64Array(this.size), 0];
    fillRandom(field);
    for (let k = 0; k < 40; k++) {
      const [from, to, image, weighted] = [
        k % 2,
        1 - (k % 2),
        new Float64Array(points.space.size),
        new Float64Array(field.length),
      ];
      multiply(masses[from], field, weighted);
      scale(field, 1 / Math.sqrt(dot(field, weighted)));
      multiply(coupling, extend(fields[from].numbering, field, new Float64Array(points.space.size)), image);
      const load = restrict(fields[to].numbering, image);
      solvers[to].solve((field = load.slice()), { tolerance: 1e-8 });
      quotient = dot(load, field);
    }
    return quotient;
  }

  stepper(step: number): Stepper {
    const [sides] = this.layout.impedance ? this.forms.loads() : [];
    // It starts with the unknowns of the wave equation, by which a growing mode is told to be the scheme's.
    return new SystemStepper(this.problem, this.layout, sides, step, ({ coefficients, variables }) => {
      const all = new Float64Array(this.size + coefficients.length + variables.length);
      all.set(pick(this.electric.numbering, coefficients));
      all.set(coefficients, this.size);
      all.set(variables, this.size + coefficients.length);
      return all;
    });
  }

  solution({ time, value }: State): Solution {
    return this.display.solution({ form: this.problem.equation }, time, () =>
      value ? this.nodalOf(value.subarray(this.size)) : this.display.zeros(),
    );
  }

  cellWidths(point: readonly number[]): { here: number; least: number; most: number } {
    return cellWidths(this.layout.points.space.geometry, point);
  }

  load(): Float64Array {
    return new Float64Array(this.size);
  }

  initial(): { value: Float64Array; rate: Float64Array } {
    return { value: this.load(), rate: this.load() };
  }

  mode(vector: Float64Array): Float64Array {
    const { space } = this.layout.points;
    const { electric } = this.problem.equation.system as MaxwellSystem;
    return this.display.write(
      extend(this.electric.numbering, vector, new Float64Array(space.size)),
      valueSlotsOf(space, 0),
      electric,
    );
  }

  unitMass(): SparseMatrix {
    return this.mass;
  }

  companion(): SparseMatrix {
    return this.stiffness;
  }

  private numberingOf(field: number): Pick<TraceConstraints, 'numbering'> {
    const { prescribed, twins } = this.layout.constraints;
    return {
      numbering: numberUnknowns(
        prescribed.map((is, k) => Number(is || fieldOfLabel(this.layout.points.space.labels[k]) !== field)),
        twins,
      ),
    };
  }

  /** The block of the mass that starts at a variable, or its inverse, between these slots. */
  private blockTerms(first: number, slots: readonly number[], inverts: boolean): SlotTerm[] {
    const { classes, ofPoint } = this.layout.media;
    const blocks = classes.map(({ mass, size }) => {
      const block = slots.flatMap((_, i) => slots.map((_, j) => mass[(first + i) * size + first + j]));
      return inverts ? inverted(block, slots.length) : block;
    });
    return slots.flatMap((test, i) =>
      slots.map((trial, j) => ({
        test,
        trial,
        values: Float64Array.from(ofPoint, (kind) => blocks[kind][i * slots.length + j]),
      })),
    );
  }

  private waveMatrices(): readonly SparseMatrix[] {
    const { points, counts, held, curls } = this.layout;
    const parts = (): SlotTerm[][] => [
      this.blockTerms(0, held.slice(0, counts[0]), false),
      this.blockTerms(counts[0], curls, true),
    ];
    return (this.wave ??= parts().map((terms) => reduced([points.addMatrix(terms)], this.electric)[0]));
  }

  private nodalOf(state: Float64Array): Float64Array {
    const { display, problem } = this;
    const { points, media, starts } = this.layout;
    const { electric } = problem.equation.system as MaxwellSystem;
    const [m, variables] = [problem.components, state.subarray(points.space.size)];
    const nodal = display.write(state, valueSlotsOf(points.space, 0), electric);
    points.pieces.forEach(({ batch, start }, cell) => {
      const fit =
        this.fits.get(batch.rule) ??
        fitOf(batch.block.element.shape, batch.rule, points.space.degree, display.space.degree);
      this.fits.set(batch.rule, fit);
      const first = display.points.pieces[cell].start;
      for (let q = 0; q < batch.size; q++) {
        const { size, view } = media.classes[media.ofPoint[start + q]];
        for (let component = 0; component < m; component++) {
          if (electric.includes(component)) continue;
          let value = 0;
          for (let k = 0; k < size; k++) value += view[component * size + k] * variables[starts[start + q] + k];
          for (let node = 0; node * batch.size < fit.length; node++)
            nodal[display.nodes[first + node] * m + component] += fit[node * batch.size + q] * value;
        }
      }
    });
    return nodal;
  }
}
