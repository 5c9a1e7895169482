import { Cholesky } from '../cholesky.js';
import { descend, plainDescent, type Spectrum } from '../krylov/cg.js';
import type { LinearMap, Monitor } from '../krylov/iteration.js';
import { multiply, type SparseMatrix } from '../sparse.js';
import { type Nodes, smoothedAggregation } from './aggregation.js';
import { classicalInterpolation } from './classical.js';
import { galerkinProduct, nodalGalerkinProduct } from './galerkin.js';
import { exactSolver, Level, requireSound } from './level.js';
import { withSkin } from './skin.js';
import type { Interpolation, Structure } from './structure.js';

/** A matrix with no more rows, or no more entries, is factored. So is one that keeps this share of its rows. */
const COARSEST = { rows: 600, entries: 20_000, share: 0.85 };
/** The level at depth k is cycled twice if its visits then cost less than this to the power k of the finest. */
const DECAY = 0.65;

/** The nodes of a system, among the chosen unknowns. A scalar problem has none. */
function nodesOf(
  { components, nearKernel = [], positions }: Structure,
  size: number,
  chosen?: Int32Array,
): Nodes | undefined {
  const kinds = components?.reduce((most, component) => Math.max(most, component + 1), 1) ?? 1;
  if (kinds === 1 && nearKernel.length <= 1) return undefined;
  const fine = (i: number): number => (chosen ? chosen[i] : i);
  const sharesNode = (i: number, j: number): boolean => {
    if (!components || components[i] >= components[j]) return false;
    const { dimension = 0, points = [] } = positions ?? {};
    for (let a = 0; a < dimension; a++) if (points[dimension * i + a] !== points[dimension * j + a]) return false;
    return true;
  };
  const starts = [0];
  for (let i = 1; i <= size; i++) if (i === size || !sharesNode(fine(i - 1), fine(i))) starts.push(i);
  const motions =
    nearKernel.length > 0
      ? nearKernel.map((motion) => (chosen ? Float64Array.from(chosen, (i) => motion[i]) : motion))
      : Array.from({ length: kinds }, (_, kind) =>
          new Float64Array(size).map((_, i) => Number(components?.[fine(i)] === kind)),
        );
  return { nodeStart: Int32Array.from(starts), motions };
}

/** Multigrid whose levels come from the matrix: classical for one unknown at a node, by aggregation for several. */
export class AlgebraicMultigrid {
  readonly cycle: LinearMap;
  readonly isSystem: boolean;
  private readonly spectrum: Spectrum = { smallest: Infinity };
  private readonly apply: LinearMap;
  private readonly vectors: readonly Float64Array[];

  constructor(matrix: SparseMatrix, structure: Structure) {
    const linear = structure.linear?.columns ? structure.linear : undefined;
    let nodes = nodesOf(structure, linear?.columns ?? matrix.size, linear?.unknowns);
    this.isSystem = nodes !== undefined;
    const coarsen = (a: SparseMatrix): Interpolation => {
      if (linear && a === matrix) return linear;
      if (!nodes) return classicalInterpolation(a);
      const coarse = smoothedAggregation(a, nodes);
      nodes = coarse.nodes;
      return coarse.interpolation;
    };
    const levels: Level[] = [];
    let a = matrix;
    for (let visits = 1; ;) {
      requireSound(a);
      const entries = a.rowStart[a.size];
      if (a.size <= COARSEST.rows || entries <= COARSEST.entries) break;
      const p = coarsen(a);
      if (p.columns > COARSEST.share * a.size) break;
      const level = new Level(a, p);
      const above = levels.at(-1);
      if (above) {
        const twice = 2 * visits * entries <= DECAY ** levels.length * matrix.rowStart[matrix.size];
        const cycle = twice ? level.twoCycles : level.cycle;
        above.coarser = nodes ? withSkin(cycle, a) : cycle;
        if (twice) visits *= 2;
      }
      levels.push(level);
      a = nodes && p !== linear ? nodalGalerkinProduct(a, p, nodes.nodeStart) : galerkinProduct(a, p);
    }
    if (levels.length > 0) {
      levels[levels.length - 1].coarser = exactSolver(a);
      const { cycle, multiply, vectors } = levels[0];
      this.cycle = this.isSystem ? withSkin(cycle, matrix, structure.positions) : cycle;
      this.apply = multiply;
      // Around a skin the cycle gets another right-hand side than the residual, so the two cannot share a vector.
      this.vectors = this.cycle === cycle ? vectors : [new Float64Array(matrix.size), ...vectors.slice(1)];
    } else {
      this.cycle = exactSolver(matrix, new Cholesky(matrix, structure.positions));
      this.apply = (x, y) => multiply(matrix, x, y);
      this.vectors = [0, 1, 2].map(() => new Float64Array(matrix.size));
    }
  }

  solve(b: Float64Array, x: Float64Array, monitor: Monitor): number {
    return descend(plainDescent(this.apply, this.cycle, b, x, this.vectors), monitor, this.spectrum);
  }
}
