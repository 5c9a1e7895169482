/**
 * The cell of a dispersive medium: Freese, "The heterogeneous multiscale method for dispersive Maxwell systems", 2021.
 * Its correctors evolve, which gives the medium a memory. They are projected onto a Krylov space in the product of the
 * energy, so a few variables z stand for the whole past, and the energy still cannot grow.
 */
import { exponential, matrixProduct } from '../../algebra/small-matrix.js';
import { addScaled, maximumNorm, scale } from '../../algebra/vector.js';
import type { FieldCell } from './field-cell.js';

/** One field and the variables that it drives, at the points of a cell: M w′ + R w. Matrices are by rows. */
export interface Constituents {
  /** The components of the field, which come first. */
  readonly count: number;
  readonly mass: readonly Float64Array[];
  readonly reaction: readonly Float64Array[];
  /** Of the other variables in the energy. */
  readonly weights: readonly Float64Array[];
}

/** Over the mean field and then z: the mass, which is the identity on z, and the reaction [[R₀, L], [N, S]]. */
export interface Memory {
  readonly count: number;
  readonly size: number;
  readonly mass: Float64Array;
  readonly reaction: Float64Array;
  /** z at time 0, for each component of an initial field that does not oscillate. */
  readonly start: Float64Array;
  /** The mean of each of the other variables, for each z. */
  readonly means: Float64Array;
  /** By how much the kernels moved with the last block. */
  readonly change: number;
}

export const memoryTolerance = 1e-6;
const mostStates = 150;

function block(
  matrix: Float64Array,
  width: number,
  [top, rows]: readonly number[],
  [left, columns]: readonly number[],
): Float64Array {
  return new Float64Array(rows * columns).map(
    (_, k) => matrix[(top + Math.floor(k / columns)) * width + left + (k % columns)],
  );
}

/** At so many equal steps from 0: G(t) = -L exp(-St) N, J(t) = L exp(-St) z₀, and the like for the means. */
export function kernelsOf(
  { count, size, reaction, start, means }: Omit<Memory, 'change' | 'mass'>,
  step: number,
  steps: number,
): Float64Array[][] {
  const r = size - count;
  const [mean, own] = [
    [0, count],
    [count, r],
  ];
  const decay = exponential(
    block(reaction, size, own, own).map((entry) => -step * entry),
    r,
  );
  const onField = block(reaction, size, mean, own);
  let states = [block(reaction, size, own, mean).map((entry) => -entry), start];
  return Array.from({ length: steps + 1 }, () => {
    const kernels = [onField, means].flatMap((rows) =>
      states.map((state) => (r > 0 ? matrixProduct(rows, state, r) : new Float64Array(count * count))),
    );
    states = states.map((state) => (r > 0 ? matrixProduct(decay, state, r) : state));
    return kernels;
  });
}

export interface Correctors {
  /** If not, they stand still, and only the other variables evolve. */
  readonly remembers: boolean;
  /** Present if the other variables, too, are only constants and gradients: a cell to work in for each vector of them. */
  readonly spare?: (vector: number) => FieldCell;
}

/** Projects each vector of the other variables, in place and in the product of the energy. A scalar has no gradient. */
function confinement(
  { count, weights }: Constituents,
  spare: (vector: number) => FieldCell,
): (state: Float64Array) => void {
  const n = count + weights.length;
  const projections = Array.from({ length: weights.length / count }, (_, v) => {
    const [cell, own] = [spare(v), weights.slice(v * count, (v + 1) * count)];
    const none = new Float64Array(cell.points.count);
    if (count === 1) {
      const total = cell.mean(
        own[0],
        none.map(() => 1),
      );
      return (field: Float64Array) => none.slice().fill(cell.mean(own[0], field) / total);
    }
    cell.factor(own.flatMap((weight, i) => own.map((_, j) => (i === j ? weight : none))));
    return cell.projection();
  });
  return (state) =>
    projections.forEach((project, v) => {
      const place = (k: number): number => Math.floor(k / count) * n + (v + 1) * count + (k % count);
      const field = new Float64Array((state.length / n) * count).map((_, k) => state[place(k)]);
      project(field).forEach((value, k) => (state[place(k)] = value));
    });
}

export function memoryOf(
  cell: FieldCell,
  constituents: Constituents,
  end: number,
  { remembers, spare }: Correctors,
): Memory {
  const { count, mass, reaction, weights } = constituents;
  const confine = spare && confinement(constituents, spare);
  const points = cell.points.count;
  const n = count + weights.length;
  const hasGradients = count > 1;
  const part = (state: Float64Array): Float64Array =>
    new Float64Array(points * count).map((_, k) => state[Math.floor(k / count) * n + (k % count)]);
  const withPart = (field: Float64Array, state: Float64Array = new Float64Array(points * n)): Float64Array => {
    field.forEach((value, k) => (state[Math.floor(k / count) * n + (k % count)] = value));
    return state;
  };
  const entries = [...reaction.entries()].filter(([, values]) => maximumNorm(values) > 0);
  const reacted = (state: Float64Array): Float64Array => {
    const image = new Float64Array(state.length);
    for (const [k, values] of entries)
      for (let p = 0, i = Math.floor(k / n), j = k % n; p < points; p++)
        image[p * n + i] += values[p] * state[p * n + j];
    return image;
  };
  // A variable that never acts back has no energy, and is still to be followed.
  const floor = 1e-8 * (Math.max(0, ...weights.map(maximumNorm)) || 1);
  const weighted = (state: Float64Array): Float64Array =>
    state.map((value, k) => (k % n < count ? value : value * (weights[(k % n) - count][Math.floor(k / n)] || floor)));
  const massed = (state: Float64Array): Float64Array =>
    withPart(
      hasGradients ? cell.applied(part(state)) : part(state).map((value, p) => value * mass[0][p]),
      weighted(state),
    );

  if (hasGradients) cell.factor(mass);
  const units = Array.from({ length: count }, (_, j) =>
    withPart(new Float64Array(points * count).map((_, k) => Number(k % count === j))),
  );
  const fields = hasGradients ? cell.corrected().map((field) => withPart(field)) : units;
  const layers = units.map((unit, j) => unit.map((value, k) => value - fields[j][k]));
  const basis = fields.map((vector) => ({ vector, dual: massed(vector), force: weighted(reacted(vector)) }));
  const products: number[][] = [];
  const moving = (state: Float64Array): Float64Array => {
    const image = reacted(state);
    confine?.(image);
    return withPart(hasGradients && remembers ? cell.balancing(part(image)) : new Float64Array(points * count), image);
  };
  /** `size` is what rounding is measured against. */
  const append = (vector: Float64Array, size: number): Float64Array[] => {
    for (let pass = 0; pass < 2; pass++)
      for (const known of basis.slice(count)) addScaled(vector, -cell.mean(known.dual, vector), known.vector);
    const length = Math.sqrt(cell.mean(massed(vector), vector));
    if (!(length > 1e-7 * size)) return [];
    scale(vector, 1 / length);
    basis.push({ vector, dual: massed(vector), force: weighted(reacted(vector)) });
    return [vector];
  };
  const normOf = (state: Float64Array): number => Math.sqrt(cell.mean(massed(state), state));
  const rateOf = (state: Float64Array): number => {
    const image = reacted(state);
    return normOf(
      image.map((value, k) => (k % n < count ? value / mass[(k % n) * (count + 1)][Math.floor(k / n)] : value)),
    );
  };
  const current = (): Omit<Memory, 'change'> => {
    const [size, own] = [basis.length, basis.slice(count)];
    basis.forEach(({ vector }, i) =>
      basis.forEach(({ force }, j) => ((products[i] ??= [])[j] ??= cell.mean(vector, force))),
    );
    const meanOf = (variable: number, vector: Float64Array): number =>
      cell.points.weights.reduce((sum, weight, p) => sum + weight * vector[p * n + variable], 0) / cell.volume;
    return {
      count,
      size,
      mass: Float64Array.from(
        basis.flatMap((a, i) =>
          basis.map((b, j) => (i < count && j < count ? cell.mean(a.dual, b.vector) : Number(i === j))),
        ),
      ),
      reaction: Float64Array.from(products.flat()),
      start: Float64Array.from(own.flatMap(({ dual }) => layers.map((layer) => cell.mean(dual, layer)))),
      means: Float64Array.from(weights.flatMap((_, k) => own.map(({ vector }) => meanOf(count + k, vector)))),
    };
  };

  const hasLayers = remembers && entries.length > 0;
  let latest = [
    ...fields.flatMap((field) => append(moving(field), rateOf(field))),
    ...(hasLayers ? layers.flatMap((layer, j) => append(layer.slice(), normOf(fields[j]))) : []),
  ];
  for (let before: Float64Array[][] | undefined; ;) {
    const memory = current();
    const kernels = kernelsOf(memory, end / 32, 32);
    const changes = kernels[0].map((_, kind) => {
      const [now, then] = [kernels, before ?? kernels].map((all) =>
        Float64Array.from(all.flatMap((row) => [...row[kind]])),
      );
      return (
        maximumNorm(now.map((value, k) => value - (then[k] ?? 0))) /
          (maximumNorm(now) + 1e-9 * maximumNorm(memory.reaction)) || 0
      );
    });
    const change = before ? Math.max(...changes) : Infinity;
    if (change < memoryTolerance || basis.length - count >= mostStates) return { ...memory, change };
    latest = latest.flatMap((vector) => append(moving(vector), rateOf(vector)));
    if (latest.length === 0) return { ...memory, change: 0 };
    before = kernels;
  }
}
