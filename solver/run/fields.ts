/** The fields of a run, as they are drawn and exported. */
import { isSameSpace, lagrangeSpace, type Space } from '../element/space.js';
import { expandDivergences } from '../expression/derivative.js';
import type { Scalar } from '../expression/graph.js';
import { Graph } from '../expression/graph.js';
import type { Tensor } from '../expression/tensor.js';
import { matrixOf, scalarTensor, vonMises } from '../expression/tensor.js';
import { Depends } from '../expression/variable.js';
import { gridMesh } from '../mesh/grid.js';
import type { MediumView, NodalField, Solution } from '../methods/discretization.js';
import { isHomogenized, spacingOf } from '../methods/index.js';
import { drawnWindow, fineScalesIn } from '../methods/windows.js';
import { oscillationOf, seesOnlyStrain } from '../problem/medium.js';
import type { Problem } from '../problem/problem.js';
import { componentsOfUnknown, scalarsOfMeasure, usedMeasures } from '../problem/problem.js';
import { figure, located } from '../problem/words.js';
import { componentsOf, fieldMesh, valuesOnCells } from './drawn.js';
import type { Measurer } from './measures.js';
import type { Drawing, Field, FieldMesh, Values } from './result.js';
import { complexOf, type Entry } from './values.js';

function hasUnresolvedMedium(problem: Problem, scalars: readonly Scalar[]): boolean {
  const ofReference = Graph.of(problem.nodes)
    .variables(scalars)
    .some((v) => v.kind === 'unknown' && v.solution > 0);
  const oscillation = isHomogenized(problem) && !ofReference ? oscillationOf(problem, scalars) : undefined;
  return oscillation?.axes.some((axis) => 4 * spacingOf(problem)[axis] > oscillation.scale.value) ?? false;
}

/** Collects the meshes, frames and fields of one run. */
export class FieldRecorder {
  private readonly times: number[] = [];
  private readonly meshes: FieldMesh[] = [];
  private readonly spaces = new Map<Space, number>();
  private readonly fields: Field[] = [];
  /** For each unknown. */
  private readonly frames: Float64Array[][] = [];
  private space?: Space;

  constructor(private readonly problem: Problem) {}

  /** As many as fit in 200 MB, up to 101. */
  static frameCount(unknowns: number): number {
    return Math.max(2, Math.min(101, Math.floor(25e6 / unknowns)));
  }

  addFrame(time: number, solution: Solution): void {
    this.times.push(time);
    this.split(solution.nodal(0, false).slice()).forEach((frame, k) => (this.frames[k] ??= []).push(frame));
    this.space = solution.space;
  }

  saveFrames(): unknown {
    return [this.times, this.frames];
  }

  restoreFrames(saved: unknown, space: Space): void {
    const [times, frames] = saved as [number[], Float64Array[][]];
    this.times.push(...times);
    this.frames.push(...frames);
    this.space = space;
  }

  /** A solution at the end time; of the method's own in time, the frames are there already. */
  addSolution(name: string, role: Field['role'], solution: NodalField): void {
    if (role === 'solution' && this.space) return;
    const { complex, unknowns } = this.problem;
    const [real, imaginary] = (complex ? [false, true] : [false]).map((part) => this.split(solution.nodal(0, part)));
    unknowns.forEach((unknown, k) => {
      this.fields.push({
        ...this.nodalField(this.nameIn(name, unknown), role, solution.space, unknown),
        caption: this.space ? 'at the end time' : undefined,
        frames: [real[k]],
        imaginary: imaginary && [imaginary[k]],
      });
    });
  }

  /** The solution less a reference, which counts from 1. */
  addDifference(reference: number, solutions: readonly Solution[], measurer: Measurer): void {
    const { unknowns, references, nodes, complex } = this.problem;
    const graph = Graph.of(nodes);
    const [own, other] = [solutions[0], solutions[reference]];
    const caption = this.space && 'at the end time';
    const nodal = (imaginary: boolean): Float64Array[] => {
      const subtrahend = other.nodal(0, imaginary);
      return this.split(own.nodal(0, imaginary).map((value, k) => value - subtrahend[k]));
    };
    const [real, imaginary] = isSameSpace(own.space, other.space)
      ? [nodal(false), complex ? nodal(true) : undefined]
      : [];
    unknowns.forEach((unknown, k) => {
      const name = `${unknown.name} − ${this.nameIn(references[reference - 1].name, unknown)}`;
      if (real) {
        const field = this.nodalField(name, 'difference', own.space, unknown);
        this.fields.push({ ...field, caption, frames: [real[k]], imaginary: imaginary && [imaginary[k]] });
        return;
      }
      const entries = componentsOfUnknown(unknowns, k).map((component) => {
        const of = (solution: number): Scalar =>
          graph.variable({ kind: 'unknown', solution, component, axes: [], rate: 0 });
        return graph.subtract(of(0), of(reference));
      });
      this.addSampled(
        name,
        'difference',
        { shape: unknown.shape, entries },
        measurer.spaceFor(entries),
        measurer,
        caption,
      );
    });
  }

  addModes(space: Space, modes: readonly { value: number; nodal: Float64Array }[]): void {
    modes.forEach(({ value, nodal }, k) => {
      this.fields.push({
        ...this.nodalField(`mode ${k + 1}`, 'derived', space),
        caption: `λ = ${figure(value, 6)}`,
        frames: [nodal],
      });
    });
  }

  /** The user's own fields and, in elasticity, the stresses. */
  addDerived(measurer: Measurer): void {
    const { problem } = this;
    const graph = Graph.of(problem.nodes);
    const d = problem.dimension;
    const fields: (Tensor & { name: string; caption?: string })[] = [...problem.derived];
    if (seesOnlyStrain(problem)) {
      const stress = matrixOf(d, d, (component, axis) => graph.variable({ kind: 'stress', component, axis }));
      const caption = d === 2 ? 'if the stress is plane' : undefined;
      fields.push(
        { name: 'stress', ...stress },
        { name: 'von_mises', caption, ...scalarTensor(vonMises(graph, stress)) },
      );
    }
    const [unknown] = problem.unknowns;
    const fine = Array.from({ length: problem.components }, (_, component) =>
      graph.variable({ kind: 'unknown', solution: 0, component, axes: [], rate: 0, fine: true }),
    );
    const measured = graph.variables(usedMeasures(problem).flatMap(scalarsOfMeasure));
    if (measured.some((v) => v.kind === 'unknown' && v.fine && v.solution === 0) && drawnWindow(problem, fine))
      fields.push({ name: `fine(${unknown.name})`, shape: unknown.shape, entries: fine });
    const windows = new Map<string, Space>();
    for (const { name, shape, entries, caption } of fields.filter(
      (field, k) => fields.findIndex(({ name }) => name === field.name) === k,
    )) {
      const expanded = expandDivergences(graph, entries);
      const window = drawnWindow(problem, expanded);
      // On the macro mesh a fine view would alias, and so would the medium.
      if (!window && (fineScalesIn(problem, expanded).length > 0 || hasUnresolvedMedium(problem, expanded))) continue;
      const key = JSON.stringify(window);
      if (window && !windows.has(key)) windows.set(key, lagrangeSpace(gridMesh(window, 'tensor'), 1));
      const notes = [caption, window && 'in a window', this.space && 'at the end time'].filter(Boolean).join(', ');
      this.addSampled(
        name,
        'derived',
        { shape, entries: expanded },
        windows.get(key) ?? measurer.spaceFor(expanded),
        measurer,
        notes || undefined,
      );
    }
  }

  /** A number for each cell of a space of degree 1. A field of the user's keeps its name. */
  addOnCells(name: string, space: Space, values: Float64Array): void {
    if ([...this.fields, ...this.problem.coefficients].some((field) => field.name === name)) return;
    this.fields.push({
      name,
      role: 'derived',
      mesh: this.meshOf(space),
      location: 'cell',
      ...componentsOf([]),
      frames: [values],
    });
  }

  /** A history, as a field over time. */
  addHistory(name: string, shape: readonly number[], rows: readonly (readonly Entry[])[]): void {
    const mesh = this.lineOver(
      't',
      Float64Array.from(rows, ([time]) => time as number),
    );
    const entries = rows.flatMap((row) => row.slice(1));
    const part = (name: 're' | 'im'): Float64Array[] => [Float64Array.from(entries, (entry) => complexOf(entry)[name])];
    const imaginary = entries.some((entry) => typeof entry !== 'number') ? part('im') : undefined;
    this.fields.push({
      name,
      role: 'derived',
      mesh,
      location: 'point',
      ...componentsOf(shape),
      frames: part('re'),
      imaginary,
    });
  }

  /** A corrected basis function, its patch and its decay. */
  addBasis(space: Space, medium: MediumView): void {
    const basis = medium.basis?.();
    if (!basis) return;
    const { point, nodal, imaginary, patch, tails } = basis;
    const at = `of the unknown at ${located(point)}`;
    const scalar = { role: 'derived', ...componentsOf([]) } as const;
    this.fields.push(
      {
        ...this.nodalField('basis function', 'derived', space),
        caption: at,
        frames: [nodal],
        imaginary: imaginary && [imaginary],
      },
      {
        ...scalar,
        name: 'patch',
        caption: `the layers ${at}`,
        mesh: this.meshOf(patch.space),
        location: 'cell',
        frames: [patch.layers],
      },
    );
    const caption = 'the share of the energy norm of the basis function from each layer outward';
    this.addCurve('decay', 'layer', [...tails.keys()], tails, { caption, logarithmic: true });
  }

  /** One of fewer than two points is left out. */
  addCurve(
    name: string,
    abscissa: string,
    xs: readonly number[],
    ys: readonly number[],
    details: Pick<Field, 'caption' | 'logarithmic'>,
  ): void {
    if (xs.length < 2) return;
    const mesh = this.lineOver(abscissa, Float64Array.from(xs));
    this.fields.push({
      name,
      role: 'derived',
      mesh,
      location: 'point',
      ...componentsOf([]),
      ...details,
      frames: [Float64Array.from(ys)],
    });
  }

  addMedium(space: Space, medium: MediumView, measurer: Measurer): void {
    const graph = Graph.of(this.problem.nodes);
    const undrawable = Depends.normal | Depends.side | Depends.time;
    for (const { name, nodal } of medium.correctors?.() ?? [])
      this.fields.push({ ...this.nodalField(name, 'derived', space), frames: [nodal] });
    for (const { name, shape, entries } of this.problem.coefficients.filter(
      (c) => !graph.depends(c.entries, undrawable),
    )) {
      const view = graph.depends(entries, Depends.unknown) ? undefined : medium.closeUp?.(entries);
      const on = view ? lagrangeSpace(view.mesh, 1) : space;
      this.addSampled(name, 'coefficient', { shape, entries: view?.entries ?? entries }, on, measurer, view?.caption);
    }
    const kernel = medium.kernel?.();
    if (kernel?.some((row) => row.slice(1).some(Boolean)))
      this.addHistory('memory kernel', kernel[0].length > 2 ? [kernel[0].length - 1] : [], kernel);
    if (medium.effectiveField) this.addSampled('effective', 'coefficient', medium.effectiveField, space, measurer);
  }

  finish(): Drawing {
    const { space, times, frames, problem } = this;
    const moving = problem.unknowns.flatMap((unknown, k) =>
      space ? { ...this.nodalField(unknown.name, 'solution', space, unknown), frames: frames[k] } : [],
    );
    return { times, fields: [...moving, ...this.fields], meshes: this.meshes };
  }

  private nameIn(solution: string, unknown: { readonly name: string }): string {
    return this.problem.unknowns.length > 1 ? `${solution}.${unknown.name}` : solution;
  }

  private nodalField(
    name: string,
    role: Field['role'],
    space: Space,
    { shape } = this.problem.unknowns[0],
  ): Omit<Field, 'frames'> {
    return { name, role, mesh: this.meshOf(space), location: 'point', ...componentsOf(shape) };
  }

  /** Nodal values, by unknown. */
  private split(nodal: Float64Array): Float64Array[] {
    const { unknowns, components: m } = this.problem;
    if (unknowns.length === 1) return [nodal];
    return unknowns.map((_, index) => {
      const own = componentsOfUnknown(unknowns, index);
      return new Float64Array((nodal.length / m) * own.length).map(
        (_, k) => nodal[Math.floor(k / own.length) * m + own[k % own.length]],
      );
    });
  }

  private lineOver(abscissa: string, points: Float64Array): number {
    const vertices = new Int32Array(2 * (points.length - 1)).map((_, k) => (k + 1) >> 1);
    return this.meshes.push({ dimension: 1, abscissa, points, blocks: [{ shape: 'interval', vertices }] }) - 1;
  }

  private meshOf(space: Space): number {
    const [, known] = [...this.spaces].find(([other]) => isSameSpace(other, space)) ?? [];
    const index = known ?? this.meshes.push(fieldMesh(space)) - 1;
    this.spaces.set(space, index);
    return index;
  }

  addSampled(
    name: string,
    role: Field['role'],
    tensor: Tensor,
    space: Space,
    measurer: Measurer,
    caption?: string,
  ): void {
    const graph = Graph.of(this.problem.nodes);
    const parts = measurer.split(tensor.entries);
    const valuesAt = (cuts: number): Values => valuesOnCells(graph, parts, space, cuts, measurer.bindings);
    this.fields.push({
      name,
      role,
      caption,
      mesh: this.meshOf(space),
      location: 'cell',
      ...componentsOf(tensor.shape),
      ...valuesAt(space.degree),
      atCenters: space.degree > 1 ? valuesAt(1) : undefined,
    });
  }
}
