/** What every cell problem has in common: its coupling to the macro scale, and the way from a matrix to a tensor. */
import { inverted } from '../../algebra/small-matrix.js';
import { diagonal, multiply, multiplyPair, type SparseMatrix } from '../../algebra/sparse.js';
import { addScaled, dot } from '../../algebra/vector.js';
import { VALUE } from '../../assembly/form.js';
import { LoadAssembler } from '../../assembly/load.js';
import { type Numbering, numberUnknowns, restrict } from '../../assembly/numbering.js';
import { periodicTwins, rimFaces } from '../../assembly/periodic.js';
import { facetNodes, type Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { extentsOf } from '../../mesh/domain.js';
import { boundingBox } from '../../mesh/mesh.js';
import type { Parameter } from '../../problem/entry.js';
import { entriesOfSlot, macroSlots } from '../../problem/medium.js';
import { anchorsOf, rigidFields } from '../galerkin/free-modes.js';
import { measureOf } from './measure.js';

export type Coupling = 'periodic' | 'dirichlet' | 'neumann';

export const couplingOption: Parameter = {
  name: 'coupling',
  summary: 'The boundary condition of the cell problems.',
  default: 'periodic',
  type: {
    kind: 'choice',
    values: {
      periodic: 'Periodic correctors: exact for a cell that is a whole number of periods.',
      dirichlet: 'A uniform gradient or strain on the rim. The tensor is too large, by less as the cell grows.',
      neumann: 'A uniform flux or stress on the rim. The tensor is too small, by less as the cell grows.',
    } satisfies Record<Coupling, string>,
  },
};

/** Under Neumann coupling, a hole or a void reaches the rim. */
export class OpenRim extends Error {
  constructor() {
    super('The rim of a cell is not solid.');
  }
}

/** Throws NoTwin or OpenRim where a mesh does not fit the coupling, for less than a CellProblem costs. */
export function requireRim(space: Space, coupling: Coupling, faces: readonly number[][] = rimFaces(space)): void {
  const rim = Int32Array.from(faces.flat()).sort();
  if (coupling === 'periodic') periodicTwins(space, [rim]);
  if (coupling !== 'neumann') return;
  const extents = extentsOf(boundingBox(space.mesh));
  const volume = extents.reduce((a, b) => a * b);
  const whole = extents.reduce((sum, extent) => sum + (2 * volume) / extent, 0);
  if (measureOf(space, rim) < whole * (1 - 1e-6)) throw new OpenRim();
}

/** The cell is the bounding box of a mesh, so what the mesh lacks are holes. A vector unknown is a displacement. */
export class CellProblem {
  readonly numbering: Numbering;
  readonly volume: number;
  readonly rimNodes: Int32Array;
  private readonly twins?: Int32Array;
  /** For each slot, the nodal field with that gradient or strain 1 and the others 0. */
  readonly affine: readonly Float64Array[];
  /** Under Neumann coupling: for each slot, the load of that flux or stress 1. */
  private readonly tractions?: readonly Float64Array[];
  /** For each slot, the solution with that mean gradient or strain. */
  readonly fields: readonly Float64Array[];
  private readonly product: Float64Array;
  private readonly loads: Float64Array;
  /** The integral of each basis function. */
  private weights?: Float64Array;
  private responses?: Float64Array;
  private products?: readonly Float64Array[];

  /** Throws NoTwin or OpenRim. */
  constructor(
    readonly space: Space,
    readonly components: number,
    readonly coupling: Coupling,
  ) {
    const [m, d] = [components, space.mesh.dimension];
    const { lower, upper } = boundingBox(space.mesh);
    const slots = macroSlots({ components, dimension: d });
    const faces = rimFaces(space);
    const rim = Int32Array.from(faces.flat()).sort();
    const size = space.nodeCount * m;
    const pairs = slots.map((slot) => entriesOfSlot(slot, m));
    this.volume = upper.reduce((product, end, axis) => product * (end - lower[axis]), 1);
    this.affine = pairs.map((pair) => {
      const field = new Float64Array(size);
      for (const { component, axis } of pair) {
        const center = (lower[axis] + upper[axis]) / 2;
        for (let node = 0; node < space.nodeCount; node++)
          field[node * m + component] = (space.points[node * d + axis] - center) / pair.length;
      }
      return field;
    });

    this.rimNodes = Int32Array.from(facetNodes(space, rim));
    // Motions that cost no energy do not show in the tensor, so single values are held against them.
    const held = new Uint8Array(size);
    if (coupling === 'periodic') held.fill(1, 0, m);
    else if (coupling === 'neumann') for (const anchor of anchorsOf(rigidFields(space, m, m > 1))) held[anchor] = 1;
    else for (const node of this.rimNodes) held.fill(1, node * m, (node + 1) * m);
    this.twins = coupling === 'periodic' ? periodicTwins(space, new Array<Int32Array>(m).fill(rim)) : undefined;
    this.numbering = numberUnknowns(held, this.twins);
    if (coupling === 'neumann') {
      requireRim(space, coupling, faces);
      const graph = Graph.of();
      this.tractions = pairs.map((pair) => {
        const terms = pair.map(({ component, axis }) => ({
          test: { component, axis: VALUE },
          coefficient: graph.variable({ kind: 'normal', axis }),
        }));
        return new LoadAssembler(graph, space, m, { terms, facets: rim }).addTo(new Float64Array(size));
      });
    }
    this.fields = slots.map(() => new Float64Array(size));
    this.product = new Float64Array(size);
    this.loads = new Float64Array(slots.length * this.numbering.size);
  }

  /**
   * The effective tensor by rows, from the matrix over all nodes. `solve` overwrites right-hand sides over the unknowns,
   * stored one after another. Taken as the energies vᵢ·K vⱼ, its error is the square of that of the solves.
   */
  tensorOf(nodal: SparseMatrix, solve: (loads: Float64Array) => void, symmetric: boolean): number[] {
    const { affine, tractions, fields, product, loads, numbering, volume } = this;
    const part = (j: number): Float64Array => loads.subarray(j * numbering.size, (j + 1) * numbering.size);
    const entries = tractions && diagonal(nodal);
    if (entries && this.rimNodes.some((node) => entries[node * this.components] === 0)) throw new OpenRim();
    affine.forEach((field, j) => {
      if (!tractions) multiply(nodal, field, product);
      restrict(numbering, tractions?.[j] ?? product, part(j));
    });
    if (numbering.size > 0) solve(loads);
    this.fillFields(loads);
    const n = fields.length;
    if (tractions) this.combineForUnitGradients(tractions);
    const tensor = new Array<number>(n * n);
    fields.forEach((field, j) => {
      multiply(nodal, field, product);
      for (let i = 0; i < n; i++)
        tensor[i * n + j] = symmetric && i < j ? tensor[j * n + i] : dot(fields[i], product) / volume;
    });
    return tensor;
  }

  /** For a symmetric matrix, exact solves and any coupling but Neumann: xᵢ·K xⱼ - fᵢ·wⱼ, which needs no fields. */
  condensedTensorOf(nodal: SparseMatrix, solve: (loads: Float64Array) => void): number[] {
    const { affine, loads, numbering, volume } = this;
    const products = (this.products ??= [this.product, this.product.slice()]);
    const [n, size] = [affine.length, numbering.size];
    const responses = (this.responses ??= new Float64Array(loads.length));
    const tensor = new Array<number>(n * n);
    for (let j = 0; j < n; j++) {
      const product = products[j % 2];
      if (j % 2 === 0) multiplyPair(nodal, affine[j], affine[j + 1] ?? affine[j], product, products[1]);
      restrict(numbering, product, loads.subarray(j * size, (j + 1) * size));
      for (let i = 0; i <= j; i++) tensor[i * n + j] = dot(affine[i], product);
    }
    responses.set(loads);
    if (size > 0) solve(responses);
    for (let j = 0; j < n; j++) {
      for (let i = 0; i <= j; i++) {
        const relief = dot(loads.subarray(i * size, (i + 1) * size), responses.subarray(j * size, (j + 1) * size));
        tensor[j * n + i] = tensor[i * n + j] = (tensor[i * n + j] - relief) / volume;
      }
    }
    return tensor;
  }

  /** The same, and the fields too. */
  condensedWithFields(nodal: SparseMatrix, solve: (loads: Float64Array) => void): number[] {
    const tensor = this.condensedTensorOf(nodal, solve);
    this.fillFields(this.responses as Float64Array);
    return tensor;
  }

  /** The size of the mean of the medium's tensor. */
  largestVoigtEntry(nodal: SparseMatrix): number {
    const energies = this.affine.map((field) => {
      multiply(nodal, field, this.product);
      return dot(field, this.product);
    });
    return Math.max(...energies) / this.volume;
  }

  /** Under periodic coupling: for each node, the lowest that it is tied to. */
  twinNodes(): Int32Array | undefined {
    const m = this.components;
    return this.twins?.filter((_, k) => k % m === 0).map((twin) => twin / m);
  }

  /** After `tensorOf`: for each slot, by what the solution differs from the affine one. Unless the rim holds it, its mean is 0. */
  correctors(): Float64Array[] {
    const { space, components: m } = this;
    const graph = Graph.of();
    const terms = [{ test: { component: 0, axis: VALUE }, coefficient: graph.one }];
    const weights = (this.weights ??= new LoadAssembler(graph, space, 1, { terms }).addTo(
      new Float64Array(space.nodeCount),
    ));
    const volume = weights.reduce((sum, weight) => sum + weight);
    return this.fields.map((field, j) => {
      const corrector = field.map((value, k) => value - this.affine[j][k]);
      for (let c = 0; c < m && this.coupling !== 'dirichlet'; c++) {
        const mean = weights.reduce((sum, weight, node) => sum + weight * corrector[node * m + c], 0) / volume;
        for (let k = c; k < corrector.length; k += m) corrector[k] -= mean;
      }
      return corrector;
    });
  }

  /** From what the solves have made of the loads. */
  private fillFields(responses: Float64Array): void {
    const { size, index } = this.numbering;
    const sign = this.tractions ? 1 : -1;
    for (let j = 0; j < this.fields.length; j++) {
      const [field, at] = [this.fields[j], j * size];
      if (this.tractions) field.fill(0);
      else field.set(this.affine[j]);
      for (let k = 0, end = index.length; k < end; k++) if (index[k] >= 0) field[k] += sign * responses[at + index[k]];
    }
  }

  /** The fields of unit fluxes have the mean gradients gᵢ·vⱼ / volume, which is the inverse of the tensor. */
  private combineForUnitGradients(tractions: readonly Float64Array[]): void {
    const { fields, volume } = this;
    const n = fields.length;
    const gradients = tractions.flatMap((load) => fields.map((field) => dot(load, field) / volume));
    const [weights, parts] = [inverted(gradients, n), fields.map((field) => field.slice())];
    fields.forEach((field, j) => {
      field.fill(0);
      parts.forEach((part, i) => addScaled(field, weights[i * n + j], part));
    });
  }
}
