/** One bilinear form of a problem as matrices: over the unknowns, and along the constrained nodes. */
import { combine, diagonalMatrix, position, type SparseMatrix } from '../../algebra/sparse.js';
import type { RuleFor } from '../../assembly/batch.js';
import { coefficientsOf, type FormTerm, type LoadTerm, withCoefficients } from '../../assembly/form.js';
import { LoadAssembler } from '../../assembly/load.js';
import { assembleMatrices, type Integral, isSweptWhole } from '../../assembly/matrix.js';
import { reduceMatrices } from '../../assembly/reduce.js';
import type { Bindings } from '../../assembly/sampler.js';
import { isPlainlySymmetric, isSymmetricMatrix } from '../../assembly/symmetry.js';
import { fromInside, lobattoRule } from '../../element/quadrature.js';
import type { Space } from '../../element/space.js';
import { splitComplex } from '../../expression/complex.js';
import type { Graph } from '../../expression/graph.js';
import { referenceCells } from '../../mesh/shape.js';
import type { Constraints } from './constraints.js';

/** The entries of a nodal matrix whose row or column is constrained: all that lifting and reactions need. */
class Border {
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;

  constructor(matrix: SparseMatrix, constrained: Uint8Array) {
    const { rowStart, columns, values } = matrix;
    let most = 0;
    for (let row = constrained.indexOf(1); row >= 0; row = constrained.indexOf(1, row + 1))
      most += 2 * (rowStart[row + 1] - rowStart[row]);
    const kept = { rows: new Int32Array(most), columns: new Int32Array(most), values: new Float64Array(most) };
    let length = 0;
    const keep = (row: number, column: number, value: number): void => {
      if (value === 0) return;
      kept.rows[length] = row;
      kept.columns[length] = column;
      kept.values[length++] = value;
    };
    for (let row = constrained.indexOf(1); row >= 0; row = constrained.indexOf(1, row + 1)) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        keep(row, columns[k], values[k]);
        if (!constrained[columns[k]]) keep(columns[k], row, values[position(matrix, columns[k], row)]);
      }
    }
    this.rows = kept.rows.subarray(0, length);
    this.columns = kept.columns.subarray(0, length);
    this.values = kept.values.subarray(0, length);
  }

  /** y += α A x; with an index, y is over the unknowns. */
  multiplyAdd(alpha: number, x: Float64Array, y: Float64Array, index?: Int32Array): void {
    const { rows, columns, values } = this;
    for (let k = 0; k < rows.length; k++) {
      const row = index ? index[rows[k]] : rows[k];
      if (row >= 0) y[row] += alpha * values[k] * x[columns[k]];
    }
  }

  /** The part of x·A x that involves a prescribed value. */
  quadratic(x: Float64Array, index: Int32Array): number {
    const { rows, columns, values } = this;
    return values.reduce(
      (sum, value, k) => (index[rows[k]] < 0 || index[columns[k]] < 0 ? sum + x[rows[k]] * value * x[columns[k]] : sum),
      0,
    );
  }
}

export interface Operator {
  /** The real part and, if there is one, the imaginary part, on one pattern. */
  readonly matrices: readonly SparseMatrix[];
  readonly symmetric: boolean;
  /** y -= A x, right in the constrained rows, and in all rows if x is 0 at the free nodes. Both are lists of parts. */
  subtractBorder(x: readonly Float64Array[], y: readonly Float64Array[], index?: Int32Array): void;
  readonly border: Border;
}

export interface Assembly {
  readonly graph: Graph;
  readonly space: Space;
  readonly components: number;

  readonly constraints: Constraints;
  readonly bindings: Bindings;
}

/** The real part of a form and, if there is one, its imaginary part. */
export function partsOf<Term extends LoadTerm>(graph: Graph, integrals: readonly Integral<Term>[]): Integral<Term>[][] {
  const [real, imaginary] = [0, 1].map((part) =>
    integrals.map(({ terms, ...place }) => {
      const coefficients = splitComplex(graph, coefficientsOf(terms)).map((parts) => parts[part]);
      return {
        terms: withCoefficients(terms, coefficients).filter((term) => term.coefficient !== graph.zero),
        ...place,
      };
    }),
  );
  return imaginary.some(({ terms }) => terms.length > 0) ? [real, imaginary] : [real];
}

/** The sums of the rows; beyond degree 1, by the Gauss-Lobatto rule whose points are the nodes. */
function lump(
  { graph, space, components, bindings }: Assembly,
  integrals: readonly Integral<FormTerm>[],
): SparseMatrix {
  const lobatto: RuleFor = (shape) => fromInside(shape, lobattoRule(referenceCells[shape].dimension, space.degree));
  const m = components;
  const couples = integrals.some(({ terms }) => terms.some(({ test, trial }) => test.component !== trial.component));
  // Components that are coupled keep a block at each node: one sum for each trial component.
  const columns = Array.from({ length: couples ? m : 1 }, (_, component) => {
    const sums = new Float64Array(space.nodeCount * m);
    for (const { terms, facets } of integrals) {
      const integral = { terms: terms.filter(({ trial }) => !couples || trial.component === component), facets };
      new LoadAssembler(graph, space, m, integral, space.degree > 1 ? lobatto : undefined).addTo(sums, bindings);
    }
    return sums;
  });
  if (!couples) return diagonalMatrix(columns[0]);
  const size = space.nodeCount * m;
  return {
    size,
    rowStart: new Int32Array(size + 1).map((_, row) => row * m),
    columns: new Int32Array(size * m).map((_, k) => Math.floor(k / (m * m)) * m + (k % m)),
    values: new Float64Array(size * m).map((_, k) => columns[k % m][Math.floor(k / m)]),
  };
}

export function assembleOperator(
  assembly: Assembly,
  integrals: readonly Integral<FormTerm>[],
  lumped: boolean,
  interfaces?: SparseMatrix,
): Operator {
  const { graph, space, components, bindings } = assembly;
  const { numbering, constrained } = assembly.constraints;
  const parts = partsOf(graph, integrals);
  const nodal = lumped
    ? parts.map((part) => lump(assembly, part))
    : assembleMatrices(graph, space, components, parts, bindings);
  if (interfaces) nodal[0] = combine(1, nodal[0], 1, interfaces);
  const borders = nodal.map((matrix) => new Border(matrix, constrained));
  const isPlain = integrals.every(({ terms }) => isPlainlySymmetric(terms));
  const matrices = reduceMatrices(
    nodal,
    numbering,
    lumped ? nodal[0].values.length === nodal[0].size : isSweptWhole(graph, space, integrals),
  );
  return {
    matrices,
    symmetric: isPlain || matrices.every(isSymmetricMatrix),
    subtractBorder: borderProduct(borders),
    border: borders[0],
  };
}

/** Apart from `assembleOperator`, so that the closure does not keep the nodal matrices alive. */
function borderProduct(borders: readonly Border[]): Operator['subtractBorder'] {
  return (x, y, index) =>
    borders.forEach((border, i) =>
      x.forEach((part, j) => border.multiplyAdd(i + j === 2 ? 1 : -1, part, y[(i + j) % 2], index)),
    );
}
