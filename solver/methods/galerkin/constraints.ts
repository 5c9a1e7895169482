import { batchesOf } from '../../assembly/batch.js';
import { type Numbering, numberUnknowns } from '../../assembly/numbering.js';
import { NoTwin, periodicTwins } from '../../assembly/periodic.js';
import { byAxis, Sampler } from '../../assembly/sampler.js';
import { lagrange } from '../../element/lagrange.js';
import type { Rule } from '../../element/quadrature.js';
import { facetNodes, type Space } from '../../element/space.js';
import { splitComplex } from '../../expression/complex.js';
import { timeDerivative } from '../../expression/derivative.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { latticeOnFacet } from '../../mesh/lattice.js';
import type { CellShape } from '../../mesh/shape.js';
import { FindingError } from '../../problem/finding.js';
import type { Boundary, Problem } from '../../problem/problem.js';
import { located } from '../../problem/words.js';
import { facetsWith, type PlacedCondition } from './sides.js';

interface Prescription {
  readonly component: number;
  readonly value: Scalar;
  readonly facets: Int32Array;
  readonly nodes: Int32Array;
  readonly coordinates: readonly Float64Array[];
}

/** The prescribed values and periodic ties of a space. */
export class Constraints {
  readonly numbering: Numbering;
  readonly twins?: Int32Array;
  /** 1 for the nodal values that are prescribed or tied. */
  readonly constrained: Uint8Array;
  readonly varies: boolean;
  /** Whether all prescribed values are 0. */
  readonly homogeneous: boolean;
  private readonly graph: Graph;
  private readonly prescriptions: readonly Prescription[];
  private readonly samplers = new Map<string, Sampler>();
  private readonly components: number;

  constructor(
    problem: Problem,
    private readonly space: Space,
    conditions: readonly PlacedCondition[],
  ) {
    const m = (this.components = problem.components);
    this.graph = Graph.of(problem.nodes);
    this.prescriptions = conditions.flatMap(({ condition, facets }) => {
      if (condition.kind !== 'value') return [];
      const nodes = facetNodes(space, facets);
      return { ...condition, facets, nodes, coordinates: byAxis(space.points, problem.dimension, nodes) };
    });
    this.varies = this.prescriptions.some(({ value }) => this.graph.depends(value, Depends.time));
    this.homogeneous = this.prescriptions.every(({ value }) => value === this.graph.zero);
    const prescribed = new Uint8Array(space.nodeCount * m);
    for (const { nodes, component } of this.prescriptions)
      for (const node of nodes) prescribed[node * m + component] = 1;
    this.twins = twinsOf(problem, space, conditions);
    this.numbering = numberUnknowns(prescribed, this.twins);
    this.constrained = prescribed;
    this.twins?.forEach((twin, k) => {
      if (twin !== k) prescribed[k] = prescribed[twin] = 1;
    });
  }

  /** Writes the prescribed values, or a derivative of them in time, to their nodes. If all are 0 it writes nothing. */
  prescribe(nodal: Float64Array, time: number, rate: number, imaginary: boolean): Float64Array {
    const { graph, twins, components: m } = this;
    if (this.homogeneous) return nodal;
    for (const prescription of this.prescriptions) {
      const key = `${prescription.value} ${rate} ${imaginary}`;
      const sampler =
        this.samplers.get(key) ??
        new Sampler(graph, [
          splitComplex(graph, [timeDerivative(graph, prescription.value, rate)])[0][Number(imaginary)],
        ]);
      this.samplers.set(key, sampler);
      const write = (node: number, entry: number): void => {
        const k = node * m + prescription.component;
        nodal[twins ? twins[k] : k] = entry;
      };
      if (graph.depends(prescription.value, Depends.normal | Depends.side))
        this.onFacets(sampler, prescription.facets, time, write);
      else {
        const [values] = sampler.at(prescription.coordinates, { time });
        prescription.nodes.forEach((node, k) => write(node, values[k]));
      }
    }
    twins?.forEach((twin, k) => {
      if (this.numbering.index[k] < 0) nodal[k] = nodal[twin];
    });
    return nodal;
  }

  /** For data that need the facet: its normal or its side. */
  private onFacets(
    sampler: Sampler,
    facets: Int32Array,
    time: number,
    write: (node: number, entry: number) => void,
  ): void {
    const { space } = this;
    const ruleFor = (shape: CellShape): Rule => ({ points: lagrange(shape, space.degree).nodes, weights: [] });
    for (const batch of batchesOf(space, ruleFor, facets)) {
      const { element } = batch.block;
      const nodes = batch.nodes();
      const local = latticeOnFacet(element.shape, space.degree, space.mesh.boundary.local[batch.facets?.[0] ?? 0]);
      const [values] = sampler.on(batch, { time });
      for (let c = 0; c < batch.count; c++) {
        local.forEach((i, q) => write(nodes[c * element.size + i], values[c * batch.size + q]));
      }
    }
  }
}

function twinsOf(problem: Problem, space: Space, conditions: readonly PlacedCondition[]): Int32Array | undefined {
  const first = conditions.find(({ condition }) => condition.kind === 'periodic');
  if (!first) return undefined;
  try {
    return periodicTwins(
      space,
      Array.from({ length: problem.components }, (_, component) => facetsWith(conditions, component, 'periodic')),
    );
  } catch (error) {
    if (!(error instanceof NoTwin)) throw error;
    throw unmatchedSides(first.boundary, error);
  }
}

export function unmatchedSides({ span }: Boundary, { point }: NoTwin): FindingError {
  const message =
    `The boundary at ${located(point)} has no periodic twin on the opposite side. ` +
    "Periodic sides come in pairs with the same mesh, as in 'boundary left, right: periodic'.";
  return new FindingError('boundary', span, message, { data: { point } });
}
