/** Works out integrals, extremes and point values of solutions, each once and only when it is needed. */
import { type Batch, batchesOf, batchOn } from '../assembly/batch.js';
import { facetsWhere } from '../assembly/facets.js';
import { VALUE } from '../assembly/form.js';
import { type Bindings, NotFinite, Sampler } from '../assembly/sampler.js';
import { Probe } from '../element/probe.js';
import { gaussRule } from '../element/quadrature.js';
import { blockOf, isSameSpace, lagrangeSpace, type Space } from '../element/space.js';
import { evaluate, firstNonFinite } from '../expression/compile.js';
import { type Parts, splitComplex } from '../expression/complex.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { Depends, type Variable } from '../expression/variable.js';
import { interiorPoint } from '../mesh/domain.js';
import { gridMesh } from '../mesh/grid.js';
import { cellCount } from '../mesh/mesh.js';
import type { MediumView, Solution } from '../methods/discretization.js';
import { residualAt } from '../methods/galerkin/flux.js';
import { methodOf } from '../methods/index.js';
import type { Reconstruction } from '../methods/method.js';
import { windowFor } from '../methods/windows.js';
import { FindingError } from '../problem/finding.js';
import { matrixOfTerms, valueSlots } from '../problem/medium.js';
import { type EffectiveTerm, type Measure, type Problem, variantsOf } from '../problem/problem.js';
import { greatest } from './extremes.js';
import type { Complex } from './result.js';

/** The solutions of a run at one time: the method's own, and then those of the references. */
export interface Snapshot {
  readonly time: number;
  readonly solutions: readonly Solution[];
  readonly medium: MediumView;
  /** The measures that do not come from the fields at this time: eigenvalues, peaks and the scheme's energy. */
  lookUp(measure: Measure): readonly number[];
}

/** They keep their correctors from one time to the next. */
const reconstructions = new WeakMap<Space, Reconstruction | undefined>();

export class Measurer {
  readonly bindings: Bindings;
  private readonly graph: Graph;
  /** For each entry, the real and the imaginary part. */
  private readonly values = new Map<Measure, readonly number[]>();
  private readonly complexity = new Map<Measure, boolean>();
  private readonly probes = new Map<Space, Probe>();

  constructor(
    private readonly problem: Problem,
    private readonly snapshot: Snapshot,
  ) {
    this.graph = Graph.of(problem.nodes);
    this.bindings = {
      time: snapshot.time,
      constant: (variable) => this.constant(variable),
      field: (variable, batch, out) => this.fill(variable, batch, out),
    };
  }

  /** Expressions in measures and time. One that cannot be complex is a plain number. */
  numbers(scalars: readonly Scalar[]): (number | Complex)[] {
    const { graph } = this;
    const valueOf = (variable: Variable): number => this.constant(variable);
    return this.split(scalars).map((parts) => {
      const [re, im] = evaluate(graph, parts, valueOf);
      const cause = parts.map((part) => firstNonFinite(graph, part, valueOf)).find((scalar) => scalar !== undefined);
      if (cause !== undefined) throw new NotFinite(graph.nodes[cause].origin, [], re + im);
      return parts[1] === graph.zero ? re : { re, im };
    });
  }

  /** Expressions in real arithmetic, with the stress written out. */
  split(scalars: readonly Scalar[]): Parts[] {
    const { graph } = this;
    const { form } = this.snapshot.solutions[0];
    const written = graph.depends(scalars, Depends.stress)
      ? graph.substitute(scalars, (v) => {
          if (v.kind !== 'stress') return undefined;
          const own = residualAt(graph, form, v.component, v.axis);
          return v.coarse
            ? graph.substitute([own], (u) =>
                u.kind === 'unknown' ? graph.variable({ ...u, coarse: true }) : undefined,
              )[0]
            : own;
        })
      : scalars;
    return splitComplex(graph, written, (variable) => {
      if (variable.kind !== 'measure')
        return this.problem.complex && (variable.kind === 'unknown' || variable.kind === 'flux');
      const measure = this.problem.measures[variable.index];
      const isLinear = measure.kind === 'probe' || measure.kind === 'integral';
      const isComplex =
        this.complexity.get(measure) ??
        (isLinear
          ? this.split(measure.entries).some(([, im]) => im !== this.graph.zero)
          : measure.kind === 'effective' && measure.term !== undefined && this.problem.complex);
      this.complexity.set(measure, isComplex);
      return isComplex;
    });
  }

  /** The finest of the spaces that the expressions involve; a flux lives only on the method's own. */
  spaceFor(scalars: readonly Scalar[]): Space {
    const { solutions } = this.snapshot;
    if (this.graph.depends(scalars, Depends.flux)) return solutions[0].space;
    const spaces = this.graph
      .variables(scalars)
      .flatMap((v) => (v.kind === 'unknown' ? solutions[v.solution].space : []));
    // Quadrature is best on the mesh that has the most kinks.
    const finer = (a: Space, b: Space): number => cellCount(b.mesh) - cellCount(a.mesh) || b.degree - a.degree;
    const patched = solutions.find(({ space, overlay }) => overlay && spaces.includes(space));
    const [other] = spaces.filter((space) => space !== patched?.space).sort(finer);
    return (other && patched?.overlay?.(other)) ?? other ?? (patched ?? solutions[0]).space;
  }

  private constant(variable: Variable): number {
    if (variable.kind !== 'measure') return this.snapshot.time;
    const measure = this.problem.measures[variable.index];
    const values = this.values.get(measure) ?? this.compute(measure);
    this.values.set(measure, values);
    return values[2 * variable.entry + Number(variable.imaginary ?? false)];
  }

  private fill(variable: Variable, batch: Batch, out: Float64Array): void {
    const solution = this.snapshot.solutions[variable.kind === 'unknown' ? variable.solution : 0];
    const fine =
      variable.kind === 'unknown' && variable.fine
        ? (solution.fine?.() ?? this.reconstruction(variable.solution))
        : undefined;
    const view = (variable.kind === 'unknown' && variable.coarse && solution.coarse?.()) || solution;
    if (view === solution && isSameSpace(solution.space, batch.space) && !fine)
      return solution.fill(variable, batch, out);
    const probe = this.probeOn(view.space);
    const point = new Float64Array(batch.dimension);
    let read = (): number => solution.tables[variable.kind === 'table' ? variable.column : 0][probe.cell];
    if (variable.kind === 'unknown') {
      const nodal = view.nodal(variable.rate, variable.imaginary ?? false);
      const [{ component }, axis] = [variable, variable.axes[0] ?? VALUE];
      const partner =
        fine && this.problem.complex
          ? { nodal: view.nodal(0, !variable.imaginary), sign: variable.imaginary ? 1 : -1 }
          : undefined;
      read = () =>
        probe.value(nodal, this.problem.components, component, axis) +
        (fine?.(point, probe, nodal, component, axis, partner) ?? 0);
      const slope = solution.gradient?.[axis];
      if (slope && !fine) read = () => probe.value(slope, 1, 0, VALUE);
    }

    const toward = point.slice();
    const coordinates = Array.from(point, (_, axis) => batch.coordinates(axis));
    const centers = Array.from(point, (_, axis) => batch.centers(axis));
    for (let p = 0; p < batch.count * batch.size; p++) {
      for (let axis = 0; axis < point.length; axis++) {
        point[axis] = coordinates[axis][p];
        toward[axis] = centers[axis][Math.floor(p / batch.size)];
      }
      // On a slit, the face that belongs to this cell.
      probe.moveTo(point, toward);
      out[p] = read();
    }
  }

  private reconstruction(solution: number): Reconstruction | undefined {
    const { space } = this.snapshot.solutions[solution];
    if (!reconstructions.has(space)) {
      const variant = variantsOf(this.problem)[solution];
      const scale = methodOf(variant.method).fineScale?.(variant, variant.method);
      reconstructions.set(space, typeof scale === 'object' ? scale.on(space) : undefined);
    }
    return reconstructions.get(space);
  }

  private spaceOf(measure: Measure, scalars: readonly Scalar[]): Space {
    const window = windowFor(this.problem, measure);
    return window ? lagrangeSpace(gridMesh(window, 'tensor'), 1) : this.spaceFor(scalars);
  }

  private probeOn(space: Space): Probe {
    const probe = this.probes.get(space) ?? new Probe(space);
    this.probes.set(space, probe);
    return probe;
  }

  private compute(measure: Measure): number[] {
    const { graph } = this;
    if (measure.kind === 'effective' && measure.term) return this.effectiveTerm(measure, measure.term);
    if (measure.kind === 'effective') {
      const { effective, bound } = this.snapshot.medium;
      const tensor =
        (measure.bound
          ? bound?.(measure.bound)
          : effective?.(
              measure.point ?? interiorPoint(this.problem.domain),
              this.snapshot.solutions[0],
              this.snapshot.time,
            )) ?? [];
      return Array.from(tensor).flatMap((entry) => [entry, 0]);
    }
    if (
      measure.kind === 'eigenvalues' ||
      measure.kind === 'adaptation' ||
      measure.kind === 'localization' ||
      measure.kind === 'balance' ||
      measure.kind === 'peak' ||
      measure.kind === 'discrete energy'
    )
      return this.snapshot.lookUp(measure).flatMap((value) => [value, 0]);
    if (measure.kind === 'corner') return [this.snapshot.solutions[0].atCorner?.(measure) ?? NaN, 0];
    if (measure.kind === 'probe') return this.atPoint(this.split(measure.entries).flat(), measure.point);
    if (measure.kind === 'integral') return this.integrate(this.split(measure.entries).flat(), measure);
    if (measure.kind === 'energy') return [this.energy(measure), 0];
    const [[real, imaginary]] = this.split(measure.entries);
    if (imaginary !== graph.zero) {
      throw new FindingError(
        'shape',
        measure.span,
        `A complex field has no ${measure.kind}. Take real(…), imag(…) or abs(…) first.`,
      );
    }
    const sign = measure.kind === 'maximum' ? 1 : -1;
    const space = this.spaceOf(measure, [real]);
    const value = greatest(
      graph,
      space,
      graph.times(sign, real),
      measure.place,
      this.facetsOf(measure, space),
      this.bindings,
    );
    if (value === -Infinity) throw this.emptyPlace(measure);
    return [sign * value + 0, 0];
  }

  /** What the method does not work out for the point is read off the equation that it solved. */
  private effectiveTerm(
    { point = interiorPoint(this.problem.domain), size }: Measure & { kind: 'effective' },
    term: EffectiveTerm,
  ): number[] {
    const { medium, time, solutions } = this.snapshot;
    const own = medium.term?.(term, point, time);
    if (own) return Array.from({ length: size }, (_, k) => [own[k], own[size + k] ?? 0]).flat();
    const { mass, damping, stiffness } = solutions[0].form;
    const matrix = matrixOfTerms(
      this.graph,
      term === 'mass' ? mass : term === 'damping' ? damping : stiffness,
      valueSlots(this.problem),
    );
    return this.atPoint(this.split(matrix).flat(), point);
  }

  private emptyPlace({ span }: Measure): FindingError {
    return new FindingError('value', span, 'No cell or facet of the mesh has its center in this place.');
  }

  private facetsOf({ place }: { place: Scalar }, space: Space): Int32Array | undefined {
    return this.graph.depends(place, Depends.side) ? facetsWhere(this.graph, space, place, this.bindings) : undefined;
  }

  private atPoint(scalars: readonly Scalar[], point: readonly number[]): number[] {
    const space = this.spaceFor(scalars);
    const probe = this.probeOn(space);
    probe.moveTo(point);
    const block = blockOf(space, probe.cell);
    const batch = batchOn(space, block, { points: [[...probe.reference]], weights: [1] }, [probe.cell - block.first]);
    return new Sampler(this.graph, scalars).on(batch, this.bindings).map(([value]) => value);
  }

  private integrate(scalars: readonly Scalar[], measure: Measure & { place: Scalar }): number[] {
    const { graph } = this;
    const space = this.spaceOf(measure, scalars);
    const facets = this.facetsOf(measure, space);
    const place = facets ? graph.one : measure.place;
    const sampler = new Sampler(graph, [
      ...scalars.map((scalar) => graph.apply('select', place, scalar, graph.zero)),
      place,
    ]);
    const degree = Math.max(...this.snapshot.solutions.map((solution) => solution.space.degree));
    // Exact for the square of a solution, and with room to spare for a known solution or a coefficient beside it.
    const exactness = 2 * degree + (graph.depends(scalars, Depends.coordinate) ? 3 : 0);
    const sums = new Array<number>(scalars.length + 1).fill(0);
    for (const batch of batchesOf(space, (shape) => gaussRule(shape, exactness), facets)) {
      const weights = batch.weights();
      sampler.on(batch, this.bindings).forEach((values, k) => {
        let sum = 0;
        for (let p = 0, count = batch.count * batch.size; p < count; p++) sum += weights[p] * values[p];
        sums[k] += sum;
      });
    }
    if (sums.pop() === 0) throw this.emptyPlace(measure);
    return sums;
  }

  /** The entries are the field's components and then its gradient, by rows. */
  private energy(measure: Measure & { entries: readonly Scalar[]; place: Scalar }): number {
    const { graph } = this;
    const { components, dimension } = this.problem;
    const slot = ({ component, axis }: { component: number; axis: number }): Scalar =>
      measure.entries[axis === VALUE ? component : components + component * dimension + axis];
    const terms = this.snapshot.solutions[0].form.stiffness.filter(
      ({ test, trial }) => test.axis !== VALUE || trial.axis === VALUE,
    );
    const density = graph.sum(
      terms.map(({ test, trial, coefficient }) =>
        graph.multiply(coefficient, graph.multiply(slot(trial), graph.apply('conj', slot(test)))),
      ),
    );
    const [square, gross] = this.integrate(
      this.split([density, graph.apply('abs', density)]).map(([re]) => re),
      measure,
    );
    if (square >= -1e-12 * gross) return Math.sqrt(Math.max(0, square));
    throw new FindingError('value', measure.span, 'The energy is negative here, so it has no root. Use h1 or l2.');
  }
}
