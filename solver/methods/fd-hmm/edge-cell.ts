/**
 * The cell on a coarse edge: one backward Euler step of finite volumes from the line between the edge's ends, by the
 * modified Picard iteration. Chen and Ren, 2008, equations (9) and (16) to (23).
 */
import { ChangingSolver } from '../../algebra/changing-solver.js';
import { Singular } from '../../algebra/pivoted.js';
import { position } from '../../algebra/sparse.js';
import { numberUnknowns, pick } from '../../assembly/numbering.js';
import { Graph, type Node } from '../../expression/graph.js';
import type { Grid } from '../../mesh/mesh.js';
import { type Edge, edgesOf, nodesOf, spacingOn, strideOf } from './lattice.js';
import { type Parts, PointLaw } from './parts.js';

export interface EdgeWork {
  readonly nodes: Node[];
  readonly parts: Parts;
  readonly grid: Grid;
  /** Along each axis: the side of a cell, and its intervals. */
  readonly sides: readonly number[];
  readonly counts: readonly number[];
  readonly isPeriodic: boolean;
}

const mostSweeps = 50;
/** Of the last correction, against the unknown. */
const tolerance = 1e-7;

export class EdgeCell {
  /** Of the last solve: the mean flux along the edge, and this edge's share of the mean of the terms outside the flux. */
  flux = 0;
  sink = 0;
  private readonly law: PointLaw;
  private readonly widths: readonly number[];
  /** By axis, how far each node lies from the center. */
  private readonly offsets: readonly Float64Array[];
  private readonly index: Int32Array;
  /** The nodes that have an equation. */
  private readonly owners: Int32Array;
  /** By axis, for each face: its two nodes, and where its four entries belong in the matrix. */
  private readonly faces: readonly Int32Array[];
  /** By axis, the first nodes of the faces that the flux is the mean over, and of those for the other terms. */
  private readonly averaged: readonly (readonly Int32Array[])[];
  private readonly diagonal: Int32Array;
  private readonly solver: ChangingSolver;
  /** Each has a last entry, for what belongs to no unknown. */
  private readonly matrix: Float64Array;
  private readonly residual: Float64Array;
  private readonly before: Float64Array;
  private readonly hasSinks: boolean;

  constructor(private readonly work: EdgeWork) {
    const { parts, counts, sides, isPeriodic } = work;
    const graph = Graph.of(work.nodes);
    const nodes = nodesOf(counts);
    const scalars = [
      parts.storage,
      parts.capacity,
      parts.sink,
      ...parts.conductivities,
      ...parts.drifts,
      ...parts.velocities,
    ];
    this.law = new PointLaw(graph, scalars, new Float64Array(nodes.length));
    this.hasSinks = [parts.sink, ...parts.velocities].some((scalar) => scalar !== graph.zero);
    this.widths = sides.map((side, axis) => side / counts[axis]);
    this.offsets = counts.map((count, axis) =>
      Float64Array.from(nodes, (at) => (at[axis] - count / 2) * this.widths[axis]),
    );
    this.before = new Float64Array(nodes.length);

    const isOwn = (at: readonly number[]): boolean => at.every((k, axis) => k < counts[axis] && (isPeriodic || k > 0));
    const twinOf = (at: readonly number[]): number =>
      at.reduce((sum, k, axis) => sum + (k % counts[axis]) * strideOf(counts, axis), 0);
    const numbering = numberUnknowns(
      Uint8Array.from(nodes, (at) => Number(!isPeriodic && !isOwn(at))),
      isPeriodic ? Int32Array.from(nodes, twinOf) : undefined,
    );
    const { size, index } = numbering;
    const all = edgesOf(counts);
    const edges = all.filter(({ from, to, at }) => (isPeriodic ? isOwn(at) : index[from] >= 0 || index[to] >= 0));
    const rows = Array.from({ length: size }, (_, row) => new Set([row]));
    for (const { from, to } of edges) {
      rows[index[from]]?.add(index[to] < 0 ? index[from] : index[to]);
      rows[index[to]]?.add(index[from] < 0 ? index[to] : index[from]);
    }
    const rowStart = new Int32Array(size + 1);
    rows.forEach((row, i) => (rowStart[i + 1] = rowStart[i] + row.size));
    const pattern = { size, rowStart, columns: Int32Array.from(rows.flatMap((row) => [...row].sort((a, b) => a - b))) };
    const place = (i: number, j: number): number =>
      index[i] < 0 || index[j] < 0 ? pattern.columns.length : position(pattern, index[i], index[j]);
    const byAxis = (list: readonly Edge[], entries: (edge: Edge) => number[]): Int32Array[] =>
      counts.map((_, axis) => Int32Array.from(list.filter((edge) => edge.axis === axis).flatMap(entries)));
    this.index = index.map((unknown) => (unknown < 0 ? size : unknown));
    this.owners = Int32Array.from(nodes.keys()).filter((node) => isOwn(nodes[node]));
    this.diagonal = this.owners.map((node) => place(node, node));
    this.faces = byAxis(edges, ({ from: i, to: j }) => [i, j, place(i, i), place(j, j), place(i, j), place(j, i)]);
    // The faces of (23) lie off center across the edge, which would shift a source.
    this.averaged = [1, 0].map((margin) =>
      byAxis(all, ({ from, at, axis }) =>
        at.every((k, a) => k > 0 && k < counts[a] - (a === axis ? 1 : margin)) ? [from] : [],
      ),
    );
    const points = Float64Array.from(nodes.flat());
    this.solver = new ChangingSolver(
      pattern,
      counts.length,
      { positions: { dimension: counts.length, points: pick(numbering, points, counts.length) } },
      'direct',
    );
    [this.matrix, this.residual] = [new Float64Array(pattern.columns.length + 1), new Float64Array(size + 1)];
  }

  /** The medium in the cell of a coarse edge. Beyond the domain it is mirrored. */
  mediumOn({ at, axis }: Edge): Float64Array[] {
    const { lower, upper } = this.work.grid;
    const points = spacingOn(this.work.grid).map((width, a) => {
      const center = lower[a] + (at[a] + (a === axis ? 0.5 : 0)) * width;
      // Data repeat beyond the domain, so a node on its rim reads them from just inside.
      const [low, high] = [lower[a] + 1e-9 * width, upper[a] - 1e-9 * width];
      return this.offsets[a].map((offset) => high - Math.abs(high - low - Math.abs(center + offset - low)));
    });
    return this.law.inputsAt(points);
  }

  /** From the value at the edge's middle and the slope along it. False if the iteration does not settle. */
  solve(
    medium: readonly Float64Array[],
    axis: number,
    middle: number,
    slope: number,
    time: number,
    step: number,
  ): boolean {
    const { law, index, residual, matrix } = this;
    const u = law.unknown;
    const along = this.offsets[axis];
    for (let i = 0; i < u.length; i++) u[i] = middle + slope * along[i];
    const size = Math.abs(middle) + Math.abs(slope * along[0]);
    const [values, correction] = [matrix.subarray(0, -1), residual.subarray(0, -1)];
    this.before.set(law.run(medium, time)[0]);
    for (let sweep = 0; sweep < mostSweeps; sweep++) {
      if (sweep > 0) law.run(medium, time + step);
      this.assemble(step);
      try {
        this.solver.factor(values, () => true)(correction);
      } catch (error) {
        if (error instanceof Singular) return false;
        throw error;
      }
      residual[correction.length] = 0;
      let [change, largest] = [0, size];
      for (let i = 0; i < u.length; i++) {
        largest = Math.max(largest, Math.abs((u[i] -= residual[index[i]])));
        change = Math.max(change, Math.abs(residual[index[i]]));
      }
      if (!(change < Infinity)) return false;
      if (change <= tolerance * largest) return this.average(axis);
    }
    return false;
  }

  private assemble(step: number): void {
    const { law, index, owners, diagonal, before, widths } = this;
    const [matrix, residual] = [this.matrix.fill(0), this.residual.fill(0)];
    const [[storage, capacity, sink], u, d] = [law.values, law.unknown, widths.length];
    for (let k = 0; k < owners.length; k++) {
      const i = owners[k];
      residual[index[i]] = (storage[i] - before[i]) / step + sink[i];
      matrix[diagonal[k]] = capacity[i] / step;
    }
    for (let axis = 0; axis < d; axis++) {
      const faces = this.faces[axis];
      const [conductivity, drift, velocity] = [
        law.values[3 + axis],
        law.values[3 + d + axis],
        law.values[3 + 2 * d + axis],
      ];
      const inverse = 1 / widths[axis];
      for (let f = 0; f < faces.length; f += 6) {
        const i = faces[f];
        const j = faces[f + 1];
        const mean = Math.sqrt(conductivity[i] * conductivity[j]);
        const slope = (u[j] - u[i]) * inverse;
        const flow = (mean * slope + driftOn(mean, conductivity, drift, i, j)) * inverse;
        const entry = mean * inverse * inverse;
        residual[index[i]] += 0.5 * velocity[i] * slope - flow;
        residual[index[j]] += 0.5 * velocity[j] * slope + flow;
        matrix[faces[f + 2]] += entry;
        matrix[faces[f + 3]] += entry;
        matrix[faces[f + 4]] -= entry;
        matrix[faces[f + 5]] -= entry;
      }
    }
  }

  private average(axis: number): true {
    const { law, widths } = this;
    const [u, d, stride] = [law.unknown, widths.length, strideOf(this.work.counts, axis)];
    const [sink, conductivity, drift, velocity] = [
      law.values[2],
      law.values[3 + axis],
      law.values[3 + d + axis],
      law.values[3 + 2 * d + axis],
    ];
    const [ofFlux, ofSinks] = [this.averaged[0][axis], this.averaged[1][axis]];
    this.flux = this.sink = 0;
    for (const i of ofFlux) {
      const mean = Math.sqrt(conductivity[i] * conductivity[i + stride]);
      this.flux +=
        ((mean * (u[i + stride] - u[i])) / widths[axis] + driftOn(mean, conductivity, drift, i, i + stride)) /
        ofFlux.length;
    }
    for (const i of this.hasSinks ? ofSinks : []) {
      const j = i + stride;
      this.sink +=
        (((velocity[i] + velocity[j]) * (u[j] - u[i])) / widths[axis] + (sink[i] + sink[j]) / d) / (2 * ofSinks.length);
    }
    return true;
  }
}

/** Gravity acts through the same mean of the conductivity as the slope does, so that a soil at rest stays so. */
function driftOn(mean: number, conductivity: Float64Array, drift: Float64Array, i: number, j: number): number {
  return mean > 0 ? 0.5 * mean * (drift[i] / conductivity[i] + drift[j] / conductivity[j]) : 0;
}
