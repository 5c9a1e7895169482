/** The polynomial spaces of the mixed elements, on the reference cell. */
import { inverted } from '../../../algebra/small-matrix.js';
import { vertexWeights } from '../../../mesh/lattice.js';
import { type CellShape, referenceCells } from '../../../mesh/shape.js';
import { exponentsOf, monomialsAt } from '../polynomial-fit.js';
import { matrixFrom, matrixProduct, meanOf, type Point } from './element.js';

export type Family = 'raviart_thomas' | 'bdm';

/** A monomial in one component of a vector. */
interface Term {
  readonly axis: number;
  readonly powers: readonly number[];
  readonly factor: number;
}

const total = (powers: readonly number[]): number => powers.reduce((sum, power) => sum + power, 0);

/** Up to a degree in each coordinate. */
function exponentsWithin(degrees: readonly number[]): number[][] {
  return exponentsOf(degrees.length, total(degrees)).filter((powers) => powers.every((p, a) => p <= degrees[a]));
}

/** Polynomials up to a total degree, or with `inEach` up to one in each coordinate. Their nodes lie within the cell. */
class NodalBasis {
  readonly size: number;
  readonly exponents: readonly number[][];
  readonly nodes: readonly Point[];
  private readonly change: Float64Array;

  constructor(
    dimension: number,
    readonly degree: number,
    inEach: boolean,
  ) {
    this.exponents = inEach
      ? exponentsWithin(new Array<number>(dimension).fill(degree))
      : exponentsOf(dimension, degree);
    this.size = this.exponents.length;
    const span = degree + (inEach ? 1 : (dimension + 1) / 2);
    this.nodes = this.exponents.map((powers) => powers.map((power) => (power + 0.5) / span));
    this.change = inverted(
      this.nodes.flatMap((node) => monomialsAt(this.exponents, node)),
      this.size,
    );
  }

  at(point: Point): number[] {
    return [...matrixProduct(Float64Array.from(monomialsAt(this.exponents, point)), this.change, this.size)];
  }
}

/** The polynomials on each facet of a cell. */
export class Trace {
  readonly size: number;
  private readonly basis: NodalBasis;

  constructor(
    private readonly shape: CellShape,
    degree = 0,
    inEach = !referenceCells[shape].simplex,
  ) {
    this.basis = new NodalBasis(referenceCells[shape].dimension - 1, degree, inEach);
    this.size = this.basis.size;
  }

  /** The basis at a point of the reference cell that lies on this facet. */
  at(facet: number, point: Point): number[] {
    const { facetShape, facets } = referenceCells[this.shape];
    if (!facetShape || this.size === 1) return [1];
    const weights = vertexWeights(this.shape, point);
    const { vertices } = referenceCells[facetShape];
    return this.basis.at(
      vertices[0].map((_, axis) => total(vertices.map((vertex, k) => weights[facets[facet][k]] * vertex[axis]))),
    );
  }

  /** For each node, the weights of the facet's vertices that give its place. */
  places(): number[][] {
    const { facetShape } = referenceCells[this.shape];
    return this.basis.nodes.map((node) => (facetShape ? vertexWeights(facetShape, node) : [1]));
  }

  /** A number for each node on which both cells of a facet agree, from the mesh's numbers for the facet's vertices. */
  ranks(vertices: readonly number[]): number[] {
    const { exponents, degree } = this.basis;
    // The boxes of a grid all lie the same way.
    if (this.size === 1 || !referenceCells[this.shape].simplex) return [...exponents.keys()];
    const order = [...vertices.keys()].sort((a, b) => vertices[a] - vertices[b]);
    return exponents.map((powers) => {
      const barycentric = [degree - total(powers), ...powers];
      return exponents.findIndex((other) => other.every((power, k) => power === barycentric[order[k + 1]]));
    });
  }
}

function derivative({ powers, factor }: Omit<Term, 'axis'>, by: number): Omit<Term, 'axis'> {
  return { factor: factor * powers[by], powers: powers.map((p, a) => (a === by ? Math.max(0, p - 1) : p)) };
}

/** Of a potential that turns the axis a into the axis b. */
function curl(powers: readonly number[], a: number, b: number): Term[] {
  return [
    { axis: a, ...derivative({ powers, factor: 1 }, b) },
    { axis: b, ...derivative({ powers, factor: -1 }, a) },
  ];
}

/** What a box needs beyond Pₖ for any normal flux of degree k: Brezzi, Douglas and Marini in 2D, with Durán and Fortin in 3D. */
function curlsOnBox(d: number, k: number): Term[][] {
  if (d === 2) return [curl([k + 1, 1], 0, 1), curl([1, k + 1], 0, 1)];
  const potentials = [[k + 1, 1, 0], ...Array.from({ length: k }, (_, i) => [1, i + 2, k - 1 - i])];
  return [0, 1, 2].flatMap((turn) =>
    potentials.map((powers) =>
      curl(
        powers.map((_, axis) => powers[(axis + 3 - turn) % 3]),
        turn,
        (turn + 1) % 3,
      ),
    ),
  );
}

function fluxTerms(shape: CellShape, family: Family, k: number): Term[][] {
  const { dimension: d, simplex } = referenceCells[shape];
  const axes = [0, 1, 2].slice(0, d);
  const byAxis = (exponents: (axis: number) => number[][]): Term[][] =>
    axes.flatMap((axis) => exponents(axis).map((powers) => [{ axis, powers, factor: 1 }]));
  if (family === 'bdm') return [...byAxis(() => exponentsOf(d, k)), ...(simplex ? [] : curlsOnBox(d, k))];
  if (!simplex) return byAxis((axis) => exponentsWithin(axes.map((a) => (a === axis ? k : k - 1))));
  const radial = exponentsOf(d, k - 1)
    .filter((powers) => total(powers) === k - 1)
    .map((powers) => axes.map((axis) => ({ axis, powers: powers.map((p, a) => p + Number(a === axis)), factor: 1 })));
  return [...byAxis(() => exponentsOf(d, k - 1)), ...radial];
}

/** A stable pair: fluxes of degree k, their divergences, and their normal parts on the facets. */
export class MixedSpaces {
  readonly size: number;
  /** Of the Lagrange element that holds the fluxes. */
  readonly degree: number;
  readonly scalars: NodalBasis;
  readonly trace: Trace;
  private readonly fluxes: readonly Term[][];
  private readonly center: Point;

  constructor(
    readonly shape: CellShape,
    family: Family,
    k: number,
  ) {
    const { dimension, simplex, vertices } = referenceCells[shape];
    const inEach = !simplex && family === 'raviart_thomas';
    this.fluxes = fluxTerms(shape, family, k);
    this.size = this.fluxes.length;
    this.degree = Math.max(...this.fluxes.flat().flatMap(({ powers }) => powers));
    this.scalars = new NodalBasis(dimension, k - 1, inEach);
    this.trace = new Trace(shape, family === 'bdm' ? k : k - 1, inEach);
    this.center = meanOf(vertices);
  }

  /** The fluxes as columns. */
  at(point: Point): Float64Array {
    return matrixFrom(point.length, this.size, (axis, j) =>
      total(this.fluxes[j].map((term) => (term.axis === axis ? this.valueOf(term, point) : 0))),
    );
  }

  divergencesAt(point: Point): number[] {
    return this.fluxes.map((terms) => total(terms.map((term) => this.valueOf(derivative(term, term.axis), point))));
  }

  /** Monomials about the center keep the mass matrix well conditioned. */
  private valueOf({ powers, factor }: Omit<Term, 'axis'>, point: Point): number {
    return powers.reduce((product, power, a) => product * (point[a] - this.center[a]) ** power, factor);
  }
}
