/** One bilinear form of a problem as matrices: over the unknowns, and along the constrained nodes. */
import { diagonalMatrix, type SparseMatrix } from '../../algebra/sparse.js';
import type { RuleFor } from '../../assembly/batch.js';
import { coefficientsOf, type FormTerm, type LoadTerm, withCoefficients } from '../../assembly/form.js';
import { LoadAssembler } from '../../assembly/load.js';
import { assembleMatrices, type Integral } from '../../assembly/matrix.js';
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
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];

  constructor({ size, rowStart, columns, values }: SparseMatrix, constrained: Uint8Array) {
    for (let row = 0; row < size; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (!(constrained[row] | constrained[columns[k]]) || values[k] === 0) continue;
        this.rows.push(row);
        this.columns.push(columns[k]);
        this.values.push(values[k]);
      }
    }
  }

  /** y += α A x. */
  multiplyAdd(alpha: number, x: Float64Array, y: Float64Array): void {
    const { rows, columns, values } = this;
    for (let k = 0; k < rows.length; k++) y[rows[k]] += alpha * values[k] * x[columns[k]];
  }
}

export interface Operator {
  /** The real part and, if there is one, the imaginary part, on one pattern. */
  readonly matrices: readonly SparseMatrix[];
  readonly symmetric: boolean;
  /** y -= A x, right in the constrained rows, and in all rows if x is 0 at the free nodes. Both are lists of parts. */
  subtractBorder(x: readonly Float64Array[], y: readonly Float64Array[]): void;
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
    integrals.map(({ terms, facets }) => {
      const coefficients = splitComplex(graph, coefficientsOf(terms)).map((parts) => parts[part]);
      return { terms: withCoefficients(terms, coefficients).filter((term) => term.coefficient !== graph.zero), facets };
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
  const sums = new Float64Array(space.nodeCount * components);
  for (const integral of integrals) {
    new LoadAssembler(graph, space, components, integral, space.degree > 1 ? lobatto : undefined).addTo(sums, bindings);
  }
  return diagonalMatrix(sums);
}

export function assembleOperator(
  assembly: Assembly,
  integrals: readonly Integral<FormTerm>[],
  lumped: boolean,
): Operator {
  const { graph, space, components, bindings } = assembly;
  const { numbering, constrained } = assembly.constraints;
  const parts = partsOf(graph, integrals);
  const nodal = lumped
    ? parts.map((part) => lump(assembly, part))
    : assembleMatrices(graph, space, components, parts, bindings);
  const borders = nodal.map((matrix) => new Border(matrix, constrained));
  const isPlain = integrals.every(({ terms }) => isPlainlySymmetric(terms));
  const matrices = reduceMatrices(nodal, numbering);
  return { matrices, symmetric: isPlain || matrices.every(isSymmetricMatrix), subtractBorder: borderProduct(borders) };
}

/** Apart from `assembleOperator`, so that the closure does not keep the nodal matrices alive. */
function borderProduct(borders: readonly Border[]): Operator['subtractBorder'] {
  return (x, y) =>
    borders.forEach((border, i) =>
      x.forEach((part, j) => border.multiplyAdd(i + j === 2 ? 1 : -1, part, y[(i + j) % 2])),
    );
}
