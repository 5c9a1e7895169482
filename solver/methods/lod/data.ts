/**
 * The corrected functions that carry the data: boundary values, fluxes and sources. Data of the form Σ g(t) h(x) need one
 * function for each g. Other boundary data need one for each fine node that they act on.
 */
import { coefficientsOf, type LoadTerm } from '../../assembly/form.js';
import { byTimeFactor, Load, TimeFactors } from '../../assembly/load.js';
import type { Integral } from '../../assembly/matrix.js';
import { facetNodes } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { separateTime } from '../../expression/separation.js';
import { Depends } from '../../expression/variable.js';
import type { Problem } from '../../problem/problem.js';
import type { Condensation } from '../correctors/condensation.js';
import { localSize } from '../correctors/elements.js';
import type { Seeds } from '../correctors/patch-solver.js';
import { Constraints } from '../galerkin/constraints.js';
import type { PlacedCondition } from '../galerkin/sides.js';
import type { CoarseSpace } from './coarse-space.js';
import { entriesOf, type LocalAssembly } from './local-assembly.js';

export interface DataSource {
  readonly problem: Problem;
  readonly space: CoarseSpace;
  readonly assembly: LocalAssembly;
  readonly condensation: Condensation;
  readonly conditions: readonly PlacedCondition[];
  readonly constraints: Constraints;
  /** The loads that get correctors, on all elements or only on those at the boundary. */
  readonly loads: readonly Integral<LoadTerm>[];
  readonly nearBoundary: readonly Integral<LoadTerm>[];
}

/** Writes the amplitudes of some functions, or a derivative of them in time. */
type Amplitudes = (out: Float64Array, time: number, rate: number) => void;

export class DataFunctions {
  /** Of all functions, with the coarse space's first. */
  count: number;
  readonly seeds: Seeds[][];
  /** By function: what a source adds inside the elements to the field of its states. */
  readonly bubbles = new Map<number, Float64Array>();
  readonly varies: boolean;
  private readonly graph: Graph;
  private readonly writers: Amplitudes[] = [];
  private readonly field: Float64Array;

  constructor(private readonly source: DataSource) {
    const { problem, space, constraints, loads, nearBoundary } = source;
    this.graph = Graph.of(problem.nodes);
    this.count = space.size + space.held.length;
    this.seeds = space.nesting.cells.map(() => []);
    this.field = new Float64Array(constraints.numbering.index.length);
    this.varies =
      constraints.varies ||
      [...loads, ...nearBoundary].some(({ terms }) => this.graph.depends(coefficientsOf(terms), Depends.time));
    if (!constraints.homogeneous) this.addValues();
    const { separated, general } = byTimeFactor(this.graph, loads);
    for (const [factor, integrals] of separated) this.addLoad(factor, integrals, () => true);
    if (general.length > 0) this.addNodalLoads(general);
    const touchesBoundary = nearBoundary.length > 0 ? this.boundaryTest() : (): boolean => false;
    for (const [factor, integrals] of byTimeFactor(this.graph, nearBoundary).separated)
      this.addLoad(factor, integrals, touchesBoundary);
  }

  /** Writes all but those of the unknowns. */
  amplitudes(out: Float64Array, time: number, rate: number): Float64Array {
    for (const write of this.writers) write(out, time, rate);
    return out;
  }

  private boundaryTest(): (element: number) => boolean {
    const { coarse, cells } = this.source.space.nesting;
    const onBoundary = new Set(facetNodes(coarse, Int32Array.from(coarse.mesh.boundary.cells.keys())));
    return (element) => cells[element].vertices.some((vertex) => onBoundary.has(vertex));
  }

  private addFunction(factor: Scalar): number {
    const [number, factors] = [this.count++, new TimeFactors(this.graph, [factor])];
    this.writers.push((out, time, rate) => ([out[number]] = factors.at(time, rate)));
    return number;
  }

  private addSeed(element: number, number: number, part: 'starts' | 'loads', state: Float64Array): void {
    const zeros = new Float64Array(state.length);
    const shapes = { count: 1, starts: zeros, loads: zeros, [part]: state };
    this.seeds[element].push({ shapes, functions: Int32Array.of(number) });
  }

  /** The hats of the prescribed vertices have the values there. What is left at the fine nodes between gets functions. */
  private addValues(): void {
    const { problem, space, conditions, constraints } = this.source;
    const { graph, field } = this;
    const { fine } = space.nesting;
    const values = conditions.flatMap(({ condition }) => (condition.kind === 'value' ? condition.value : []));
    const parts = new Map(values.map((value) => [value, separateTime(graph, value)]));
    const prescribed = [...field.keys()].filter((entry) => constraints.numbering.index[entry] < 0);
    const isSeparable = [...parts.values()].every(Boolean);
    const first = this.count;
    this.writers.push((out, time, rate) => {
      constraints.prescribe(field, time, rate, false);
      space.held.forEach((entry, k) => (out[space.size + k] = field[entry]));
      if (!isSeparable) prescribed.forEach((entry, k) => (out[first + k] = this.remainder(field, entry)));
    });
    if (!isSeparable) {
      const numbers = new Map(prescribed.map((entry) => [entry, this.count++]));
      return this.forEachRim((element, entries, size) =>
        entries.forEach((entry, k) => {
          const number = numbers.get(entry);
          if (number !== undefined) this.addSeed(element, number, 'starts', new Float64Array(size).fill(1, k, k + 1));
        }),
      );
    }
    for (const factor of new Set([...parts.values()].flatMap((part) => [...(part?.keys() ?? [])]))) {
      const shaped = conditions.map(({ condition, ...place }) => ({
        ...place,
        condition:
          condition.kind === 'value'
            ? { ...condition, value: parts.get(condition.value)?.get(factor) ?? graph.zero }
            : condition,
      }));
      const shape = new Constraints(problem, fine, shaped).prescribe(new Float64Array(field.length), 0, 0, false);
      const noise = 1e-14 * prescribed.reduce((most, entry) => Math.max(most, Math.abs(shape[entry])), 0);
      let number: number | undefined;
      this.forEachRim((element, entries, size) => {
        const start = new Float64Array(size);
        entries.forEach(
          (entry, k) => (start[k] = constraints.numbering.index[entry] < 0 ? this.remainder(shape, entry) : 0),
        );
        if (start.some((value) => Math.abs(value) > noise))
          this.addSeed(element, (number ??= this.addFunction(factor)), 'starts', start);
      });
    }
  }

  /** A prescribed value, less what the hats of the prescribed vertices give there. */
  private remainder(values: Float64Array, entry: number): number {
    const { nesting, components: m } = this.source.space;
    const node = Math.floor(entry / m);
    const { vertices, hats } = nesting.cells[nesting.owner[node]];
    return vertices.reduce(
      (rest, vertex, v) =>
        rest - hats[nesting.local[node] * vertices.length + v] * values[nesting.nodeAt[vertex] * m + (entry % m)],
      values[entry],
    );
  }

  private forEachRim(visit: (element: number, entries: Int32Array, stateSize: number) => void): void {
    this.source.condensation.mesh.elements.forEach(({ layout, entries, links }, element) =>
      visit(element, entries.subarray(layout.inner), links.length),
    );
  }

  private addLoad(
    factor: Scalar,
    integrals: readonly Integral<LoadTerm>[],
    isChosen: (element: number) => boolean,
  ): void {
    const { assembly, condensation } = this.source;
    const number = this.addFunction(factor);
    const [add, field] = [assembly.loads(integrals), new Float64Array(this.field.length)];
    const bubble = integrals.some(({ facets }) => !facets) ? new Float64Array(field.length) : undefined;
    if (bubble) this.bubbles.set(number, bubble);
    condensation.mesh.elements.forEach(({ layout, entries }, element) => {
      if (!isChosen(element) || !add(element, field)) return;
      const kind = condensation.kindOf[element];
      const local = new Float64Array(localSize(layout));
      entries.forEach((entry, k) => ([local[k], field[entry]] = [field[entry], 0]));
      this.addSeed(element, number, 'loads', condensation.condense(kind, local).slice(layout.inner));
      if (!bubble) return;
      condensation.extend(kind, local.fill(0, layout.inner));
      for (let k = 0; k < layout.inner; k++) bubble[entries[k]] = local[k];
    });
  }

  /** For fluxes alone, which act on the rims. */
  private addNodalLoads(integrals: readonly Integral<LoadTerm>[]): void {
    const { space, condensation } = this.source;
    const { fine, owner, local } = space.nesting;
    const m = space.components;
    const nodes = facetNodes(fine, Int32Array.from(integrals.flatMap(({ facets }) => [...(facets ?? [])])));
    const entries = entriesOf(nodes, m);
    const first = this.count;
    for (const entry of entries) {
      const node = Math.floor(entry / m);
      const { layout, links } = condensation.mesh.elements[owner[node]];
      const k = local[node] * m + (entry % m) - layout.inner;
      this.addSeed(owner[node], this.count++, 'loads', new Float64Array(links.length).fill(1, k, k + 1));
    }
    const load = new Load(this.graph, fine, m, integrals, {}, (nodal) => Float64Array.from(entries, (k) => nodal[k]));
    this.writers.push((out, time, rate) => load.addTo(out.subarray(first, first + entries.length).fill(0), time, rate));
  }
}
