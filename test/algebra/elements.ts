/** Finite element matrices on the unit box, with the hints that multigrid takes. */
import { maximumNorm } from '../../solver/algebra/vector.js';
import { random } from './matrices.js';

interface Model {
  cells: number[];
  /** Of tensor cells. Simplices have degree 1. */
  degree?: number;
  simplex?: boolean;
  /** Constant on each cell. */
  coefficient?: (center: number[]) => number;
  tensor?: number[][];
  mass?: number;
  /** Makes it elasticity. */
  poisson?: number;
  /** Moves the vertices of simplices; each coordinate of those of tensor cells by itself. */
  map?: (point: number[]) => number[];
  /** Prescribed everywhere, at x = 0 only, or nowhere, with the first diagonal entry doubled. */
  sides?: 'fixed' | 'left' | 'free';
}

const product = (counts) => counts.reduce((a, b) => a * b, 1);
const digits = (k, counts) => counts.map((n) => [k % n, (k = Math.floor(k / n))][0]);
const numberOf = (at, counts) => at.reduceRight((sum, c, a) => sum * counts[a] + c, 0);
const range = (n) => [...Array(n).keys()];
const orders = (axes) =>
  axes.length < 2 ? [axes] : axes.flatMap((a) => orders(axes.filter((b) => b !== a)).map((rest) => [a, ...rest]));

/** Gauss-Lobatto nodes on [0, 1], and the integrals of products of their Lagrange polynomials and derivatives. */
function interval(degree) {
  const inner = [[], [0], [-Math.sqrt(1 / 5), Math.sqrt(1 / 5)], [-Math.sqrt(3 / 7), 0, Math.sqrt(3 / 7)]][degree - 1];
  const nodes = [-1, ...inner, 1].map((t) => (t + 1) / 2);
  const basis = nodes.map((own) =>
    nodes
      .filter((t) => t !== own)
      .reduce((c, t) => [...c, 0].map((entry, k) => ((c[k - 1] ?? 0) - t * entry) / (own - t)), [1]),
  );
  const both = [basis, basis.map((c) => c.slice(1).map((entry, k) => entry * (k + 1)))];
  const integral = (f, g) => f.reduce((sum, a, k) => g.reduce((s, b, l) => s + (a * b) / (k + l + 1), sum), 0);
  return { nodes, table: both.map((fs) => both.map((gs) => fs.map((f) => gs.map((g) => integral(f, g))))) };
}

/** The volume of a simplex and the gradients of its hat functions, by Gauss-Jordan elimination. */
function hats(corners) {
  const n = corners.length;
  const rows = range(n).map((a) => [
    ...corners.map((p) => (a ? p[a - 1] - corners[0][a - 1] : 1)),
    ...range(n).map((b) => +(a === b)),
  ]);
  let volume = 1;
  for (let k = 0; k < n; k++) {
    const best = range(n)
      .slice(k)
      .reduce((i, j) => (Math.abs(rows[j][k]) > Math.abs(rows[i][k]) ? j : i));
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k][k];
    volume *= Math.abs(pivot) / Math.max(k, 1);
    const row = (rows[k] = rows[k].map((entry) => entry / pivot));
    for (let i = 0; i < n; i++) if (i !== k) rows[i] = rows[i].map((entry, j) => entry - rows[i][k] * row[j]);
  }
  return { volume, gradients: rows.map((row) => row.slice(n + 1)) };
}

export function discretize(model: Model) {
  const { cells, degree = 1, coefficient = () => 1, map = (p) => p, mass = 0, poisson, sides = 'fixed' } = model;
  const d = cells.length;
  const m = poisson === undefined ? 1 : d;
  const tensor = model.tensor ?? range(d).map((a) => range(d).map((b) => +(a === b)));
  const counts = cells.map((n) => n * degree + 1);
  const { nodes, table } = interval(degree);
  const lattice = range(product(counts)).map((k) => digits(k, counts));
  const points = lattice.map((at) => map(at.map((c, a) => (Math.floor(c / degree) + nodes[c % degree]) / cells[a])));
  const isFixed = (at) =>
    sides === 'left' ? at[0] === 0 : sides === 'fixed' && at.some((c, a) => c === 0 || c === counts[a] - 1);
  const free = range(lattice.length).filter((node) => !isFixed(lattice[node]));
  const first = new Int32Array(lattice.length).fill(-1);
  free.forEach((node, k) => (first[node] = m * k));
  const size = m * free.length;
  const rows = range(size).map(() => new Map<number, number>());

  /** `integral(i, a, j, b)` is that of ∂_a φ_i ∂_b φ_j, where the axis −1 takes no derivative. */
  const addCell = (own, integral) => {
    const weight = coefficient(range(d).map((a) => own.reduce((sum, node) => sum + points[node][a], 0) / own.length));
    const lambda = poisson === undefined ? 0 : (2 * poisson) / (1 - 2 * poisson);
    own.forEach((p, i) =>
      own.forEach((q, j) => {
        if (first[p] < 0 || first[q] < 0) return;
        let shared = mass && mass * integral(i, -1, j, -1);
        for (let a = 0; a < d; a++)
          for (let b = 0; b < d; b++) if (tensor[a][b]) shared += weight * tensor[a][b] * integral(i, a, j, b);
        for (let a = 0; a < m; a++) {
          for (let b = 0; b < m; b++) {
            const elastic = m > 1 ? weight * (lambda * integral(i, a, j, b) + integral(i, b, j, a)) : 0;
            const row = rows[first[p] + a];
            row.set(first[q] + b, (row.get(first[q] + b) ?? 0) + (a === b ? shared : 0) + elastic);
          }
        }
      }),
    );
  };
  const local = range((degree + 1) ** d).map((k) => digits(k, Array(d).fill(degree + 1)));
  for (const cell of range(product(cells)).map((k) => digits(k, cells))) {
    const nodeAt = (offset) =>
      numberOf(
        cell.map((c, a) => degree * c + offset[a]),
        counts,
      );
    for (const order of model.simplex ? orders(range(d)) : []) {
      const own = range(d + 1).map((k) => nodeAt(range(d).map((a) => +(order.indexOf(a) < k))));
      const { volume, gradients } = hats(own.map((node) => points[node]));
      addCell(
        own,
        (i, a, j, b) => volume * (a < 0 ? (i === j ? 2 : 1) / (d + 1) / (d + 2) : gradients[i][a] * gradients[j][b]),
      );
    }
    if (model.simplex) continue;
    const own = local.map(nodeAt);
    const widths = range(d).map((a) => points[own.at(-1)][a] - points[own[0]][a]);
    addCell(own, (i, a, j, b) =>
      widths.reduce(
        (all, h, c) =>
          (all * h * table[+(a === c)][+(b === c)][local[i][c]][local[j][c]]) / (a === c ? h : 1) / (b === c ? h : 1),
        1,
      ),
    );
  }
  rows.forEach((row, i) => row.forEach((value, j) => j < i && rows[j].set(i, value)));
  if (sides === 'free') rows[0].set(0, 2 * rows[0].get(0));

  const matrix = { size, ...compressed(rows) };
  const field = (value) => Float64Array.from(range(size), (i) => value(points[free[Math.floor(i / m)]], i % m));
  const structure = {
    positions: { dimension: d, points: Float64Array.from(range(size).flatMap((i) => points[free[Math.floor(i / m)]])) },
  };
  if (m > 1) {
    structure.components = Uint8Array.from(range(size), (i) => i % m);
    structure.nearKernel = [
      ...range(d).map((a) => field((_, c) => +(c === a))),
      ...range(d).flatMap((a) => range(a).map((b) => field((p, c) => (c === a ? p[b] : c === b ? -p[a] : 0)))),
    ];
  } else if (degree === 1)
    structure.lattice = counts.map((n, a) => n - (sides === 'fixed' ? 2 : +(sides === 'left' && a === 0)));
  if (degree > 1) {
    const vertices = free.filter((node) => lattice[node].every((c) => c % degree === 0));
    const columns = new Map(vertices.map((node, k) => [node, m * k]));
    const weights = range(size).map((i) => {
      const at = lattice[free[Math.floor(i / m)]];
      const corners = range(2 ** d).map((k) => digits(k, Array(d).fill(2)));
      return new Map(
        corners.flatMap((corner) => {
          const weight = product(at.map((c, a) => (corner[a] ? nodes[c % degree] : 1 - nodes[c % degree])));
          const column = columns.get(
            numberOf(
              at.map((c, a) => c - (c % degree) + degree * corner[a]),
              counts,
            ),
          );
          return weight && column !== undefined ? [[column + (i % m), weight]] : [];
        }),
      );
    });
    const { rowStart, columns: indices, values } = compressed(weights);
    const unknowns = Int32Array.from(vertices.flatMap((node) => range(m).map((c) => first[node] + c)));
    structure.linear = { columns: unknowns.length, rowStart, indices, values, unknowns };
  }
  return { matrix, structure, load: field((p, c) => 1 + c + p[0]) };
}

function compressed(rows: Map<number, number>[]) {
  const rowStart = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (rowStart[i + 1] = rowStart[i] + row.size));
  const columns = new Int32Array(rowStart[rows.length]);
  const values = new Float64Array(columns.length);
  rows.forEach((row, i) => {
    columns.set(Int32Array.from(row.keys()).sort(), rowStart[i]);
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) values[k] = row.get(columns[k]);
  });
  return { rowStart, columns, values };
}

const noise = random(2 ** 16, 7);
const noiseAt = (point, count) =>
  noise[
    numberOf(
      point.map((c) => Math.floor(c * count)),
      point.map(() => count + 1),
    ) % noise.length
  ];

/** Coefficients between 1 and about `contrast`, aligned with no coarse grid. */
export const media = {
  inclusions: (contrast) => (p) => (Math.hypot(...p.map((c) => ((c * 5.3) % 1) - 0.5)) < 0.33 ? contrast : 1),
  holes: (contrast) => (p) => contrast / media.inclusions(contrast)(p),
  channels: (contrast) => (p) =>
    Math.abs(p[0] - 0.5) < 0.43 && (p[1] * 6.7 + 0.4 * Math.sin(9 * p[0]) + 1) % 1 < 0.25 ? contrast : 1,
  checkerboard: (contrast) => (p) => (noiseAt(p, p.length === 3 ? 7 : 23) > 0 ? contrast : 1),
  lognormal: (contrast) => (p) => {
    const wave = (k) => Math.cos(p.reduce((phase, c, a) => phase + 40 * c * noise[4 * k + a], 9 * noise[4 * k + 3]));
    return contrast ** (0.5 + range(16).reduce((sum, k) => sum + wave(k), 0) / 17);
  },
};

/** Shifts each vertex at random by up to this share of a cell. */
export const jitter = (n, share) => (p) =>
  p.map(
    (c, a) =>
      c +
      (share / n) *
        noise[
          (numberOf(
            p.map((t) => Math.round(t * n)),
            p.map(() => n + 1),
          ) *
            3 +
            a) %
            noise.length
        ] *
        +(c > 0 && c < 1),
  );

/** In the maximum norm, relative to the second. */
export function distance(x: Float64Array, exact: Float64Array): number {
  return maximumNorm(x.map((value, i) => value - exact[i])) / maximumNorm(exact);
}

export function failureOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}
