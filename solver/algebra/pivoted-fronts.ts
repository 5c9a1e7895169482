import { allocate, OutOfMemory } from '../kernels/workspace.js';
import type { Pattern } from './sparse.js';
import { mapFronts } from './symbolic/fronts.js';
import type { Supernodes } from './symbolic/supernodes.js';
import { panelLength, RECORD, stackUpdates, writeRecords } from './tiled-fronts.js';

export interface MatrixKind {
  /** A = Aᵀ, also where A is complex. */
  readonly symmetric: boolean;
  readonly complex: boolean;
}

/** Described in kernels/assembly/pivoted-assembly.ts and pivoted-substitution.ts. */
interface PivotedKernels {
  factorPivoted(
    fronts: number,
    count: number,
    values: number,
    imaginary: number,
    lowerSources: number,
    upperSources: number,
    targets: number,
    columnStart: number,
    updatePlane: number,
    heap: number,
    room: number,
  ): number;
  solvePivoted(
    fronts: number,
    count: number,
    symmetric: boolean,
    complex: boolean,
    transposed: boolean,
    y: number,
    x: number,
    local: number,
  ): void;
}

/** What the kernel returns when delayed pivots have outgrown their room. */
export const NO_ROOM = -(2 ** 31);
const LARGEST_WORKSPACE = 2 ** 32 - 2 ** 18;

/** The numbers that the factor takes if no pivot is delayed, with the scratch of its largest front. */
function undelayedLength({ count, pivotStart, borderSize }: Supernodes, { symmetric, complex }: MatrixKind): number {
  let length = 0;
  let peak = 0;
  for (let s = 0; s < count; s++) {
    const pivots = pivotStart[s + 1] - pivotStart[s];
    const half = (complex ? 2 : 1) * panelLength(pivots, borderSize[s]);
    length += 16 + 5 * pivots + half;
    peak = Math.max(peak, length + (complex ? 1.5 : 1) * half + 16 * (pivots + borderSize[s] + 8));
    if (!symmetric) length += half;
  }
  return peak;
}

/** For each entry of a symmetric pattern, where its mirror image is stored. */
function mirrorEntries({ size, rowStart, columns }: Pattern): Int32Array {
  const next = rowStart.slice(0, size);
  const mirror = new Int32Array(rowStart[size]);
  for (let k = 0; k < mirror.length; k++) mirror[k] = next[columns[k]]++;
  return mirror;
}

/** A matrix and its factors L D U in the kernels' memory, as kernels/assembly/pivoted-front.ts lays them out. */
export class PivotedFronts {
  /** The values to be factored. A real matrix has no imaginary ones. */
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  /** In the order of elimination, two numbers an unknown: its real and imaginary parts, or two real right-hand sides. */
  readonly load: Float64Array;
  readonly solution: Float64Array;
  /** Factors the values. Returns the negative eigenvalues of D, the complement of a zero column, or `NO_ROOM`. */
  readonly factor: () => number;
  /** Sets `solution` from `load`, which it spoils. */
  readonly substitute: (transposed: boolean) => void;
  private readonly room: number;
  private readonly bytes: number;

  /** Leaves room for delayed pivots, which costs nothing until it is used, and more than in fronts that were `outgrown`. */
  constructor(pattern: Pattern, supernodes: Supernodes, kind: MatrixKind, outgrown?: PivotedFronts) {
    const { size } = pattern;
    const { count, borderSize } = supernodes;
    const { symmetric, complex } = kind;
    const entries = pattern.rowStart[size];
    const lower = (entries + size) >>> 1;
    const borders = borderSize.reduce((sum, rows) => sum + rows, 0);
    const stack = stackUpdates(supernodes);
    const realLengths = {
      real: entries,
      imaginary: complex ? entries : 0,
      updates: stack.length * (complex ? 2 : 1) * (symmetric ? 1 : 2),
      load: 2 * size,
      solution: 2 * size,
      local: 4 * (size + 4),
    };
    const integerLengths = {
      records: RECORD * count,
      borders,
      placesInParent: borders,
      sources: lower,
      mirrors: symmetric ? 0 : lower,
      targets: lower,
      columnStart: size + 1,
    };
    const total = (lengths: object): number => Object.values(lengths).reduce((sum: number, n: number) => sum + n, 0);
    const fixed = 8 * total(realLengths) + 4 * total(integerLengths);
    const most = Math.floor((LARGEST_WORKSPACE - fixed) / 8);
    if (outgrown && outgrown.room >= most) throw new OutOfMemory(1.25 * outgrown.bytes);
    const least = outgrown?.room ?? undelayedLength(supernodes, kind);
    this.room = Math.max(least, Math.min(2 * least, most));
    this.bytes = fixed + 8 * this.room;
    const { kernels, reals, integers } = allocate({ ...realLengths, heap: this.room }, integerLengths);
    mapFronts(pattern, supernodes, integers);
    writeRecords(supernodes, stack, reals.updates, integers);
    const { records, sources, mirrors, targets, columnStart } = integers;
    if (!symmetric) {
      const mirror = mirrorEntries(pattern);
      for (let k = 0; k < lower; k++) mirrors[k] = mirror[sources[k]];
    }

    const { real, imaginary, load, solution, local, heap } = reals;
    const { factorPivoted, solvePivoted } = kernels as unknown as PivotedKernels;
    this.real = real;
    this.imaginary = imaginary;
    this.load = load;
    this.solution = solution;
    this.factor = () =>
      factorPivoted(
        records.byteOffset,
        count,
        real.byteOffset,
        complex ? imaginary.byteOffset - real.byteOffset : 0,
        (symmetric ? sources : mirrors).byteOffset,
        sources.byteOffset,
        targets.byteOffset,
        columnStart.byteOffset,
        8 * stack.length,
        heap.byteOffset,
        heap.byteLength,
      );
    this.substitute = (transposed) =>
      solvePivoted(
        records.byteOffset,
        count,
        symmetric,
        complex,
        transposed,
        load.byteOffset,
        solution.byteOffset,
        local.byteOffset,
      );
  }
}
