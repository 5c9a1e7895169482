/** What checking and running a spec give. All of it is plain data that survives a structured clone. */
import type { Stability } from '../checks/stability/verdict.js';
import type { Span } from '../expression/span.js';
import type { CellBlock, Grid } from '../mesh/mesh.js';
import type { CellShape } from '../mesh/shape.js';
import type { AdaptiveStep } from '../methods/discretization.js';
import type { Files } from '../problem/files.js';
import type { Finding, Note } from '../problem/finding.js';
import type { Estimate } from './estimate/estimate.js';

export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** A number, a vector, or a matrix by rows. */
export type OutputValue = number | Complex | readonly OutputValue[];

export interface Output {
  readonly name: string;
  readonly span: Span;
  /** Of a history, a row for each time: the time, and then the entries. */
  readonly value: OutputValue;
  readonly history?: true;
}

/** Straight cells to draw on. A field of higher degree comes on cells that are cut finer. */
export interface FieldMesh {
  /** Set where the one coordinate is no position: `t`, or the `layer` of a patch. */
  readonly abscissa?: string;
  readonly dimension: number;
  readonly points: Float64Array;
  /** The vertex order is that of `referenceCells`. */
  readonly blocks: readonly CellBlock[];
  /** From degree 2 on, the elements that `blocks` cut up. Their nodes are the points, in the order of `latticePoints`. */
  readonly elements?: {
    readonly degree: number;
    readonly blocks: readonly { readonly shape: CellShape; readonly nodes: Int32Array }[];
  };
  /** Set where the elements fill a uniform grid. */
  readonly grid?: Grid;
}

export type Frame = Float32Array | Float64Array;

export interface Values {
  /** One frame, or one for each of `Run.times`; the components of a point or cell follow each other. May hold NaN. */
  readonly frames: readonly Frame[];
  /** The imaginary parts of a complex field, laid out like `frames`. */
  readonly imaginary?: readonly Frame[];
}

export interface Field extends Values {
  /** The user's text: never markup. */
  readonly name: string;
  /** The differences are those of the solution to the references, in their order. */
  readonly role: 'solution' | 'derived' | 'reference' | 'difference' | 'coefficient';
  /** Says what is drawn where the name does not, as in "one cell at (0.5, 0.5)". */
  readonly caption?: string;
  /** Set where the values span many powers of ten. */
  readonly logarithmic?: true;
  /** An index into `Run.meshes`. */
  readonly mesh: number;
  /** Interpolated between the points, or constant on each cell. */
  readonly location: 'point' | 'cell';
  readonly rank: 'scalar' | 'vector' | 'matrix';
  /** A label for each component: `['']`, `['x', 'y']` or `['xx', 'xy', 'yx', 'yy']`. */
  readonly components: readonly string[];
  /** Of a field on cells that are cut finer, the values at the centers of the mesh's `elements`. */
  readonly atCenters?: Values;
}

/** One run: the only one, or one of a sweep. */
export interface Run {
  readonly params: Readonly<Record<string, number>>;
  readonly outputs: readonly Output[];
  /** Counts and times, such as `unknowns`, `cells`, `steps`, `step`, `cellProblems` and `seconds`. */
  readonly stats: Readonly<Record<string, number | string>>;
  /** Of a method that adapts its mesh: the first mesh, and each one after it. */
  readonly adaptation?: readonly AdaptiveStep[];
  /** The times of the frames; empty for a steady problem. */
  readonly times: readonly number[];
  readonly meshes: readonly FieldMesh[];
  /** Solutions come first. Empty unless fields were asked for; of a sweep, see `RunOptions.sweepBytes`. */
  readonly fields: readonly Field[];
  /** Set if the run broke down. It has no outputs, and its fields show how it went until then. */
  readonly failed?: true;
}

export type Drawing = Pick<Run, 'times' | 'meshes' | 'fields'>;

export interface Verdict {
  /** The whole `expect` statement. */
  readonly span: Span;
  /** The statement as written, without the word `expect`. */
  readonly text: string;
  readonly passed: boolean;
  readonly actual: OutputValue;
}

/** Of the runs that differ only in their seeds. */
export interface Statistics {
  /** The other swept params. */
  readonly params: Readonly<Record<string, number>>;
  readonly over: readonly string[];
  readonly count: number;
  /** Entry by entry. `confidence` is half the width of the interval of 95% for the mean. */
  readonly outputs: readonly ({ readonly name: string } & Readonly<
    Record<'mean' | 'deviation' | 'confidence', OutputValue>
  >)[];
}

export type { Stability };

export interface CheckReport {
  readonly findings: readonly Finding[];
  readonly stability?: Stability;
  readonly notes?: readonly Note[];
  /** Where it was asked for, and nothing but an unstable step keeps the spec from running. */
  readonly estimate?: Estimate;
}

export interface Result extends CheckReport {
  /** `refused`: an error in the spec kept the run from starting. `failed`: the computation broke down. */
  readonly status: 'solved' | 'refused' | 'failed';
  readonly runs: readonly Run[];
  /** The names of the swept params. */
  readonly swept: readonly string[];
  /** A verdict that did not pass is also among the findings, with the code `expect`. */
  readonly verdicts: readonly Verdict[];
  /** Where a seed is swept. */
  readonly statistics?: readonly Statistics[];
  /** The files that the spec read, by the paths that it gives. */
  readonly inputs?: readonly string[];
}

export interface Progress {
  /** For example "Solving cell problems". */
  readonly stage: string;
  /** How much of this stage is done, from 0 to 1. */
  readonly fraction: number;
  /** Counts from 0. */
  readonly run: number;
  readonly runs: number;
}

export interface SpecOptions {
  /** Opens the files that the spec names. Alone of all this, it stays on its thread. */
  readonly files?: Files;
  /** Values that replace those of params and scales. */
  readonly set?: Readonly<Record<string, number>>;
  /** A run whose estimate is beyond it is refused. */
  readonly memory?: MemoryLimit;
}

export interface CheckOptions extends SpecOptions {
  /** Say only what can be said at once. */
  readonly quick?: boolean;
  /** Also work out what the editor shows beside the text. */
  readonly notes?: boolean;
  /** Also estimate the size, the memory and the time of the runs. */
  readonly estimate?: boolean;
}

export interface MemoryLimit {
  readonly bytes: number;
  /** What sets it, as a finding names it. */
  readonly source: string;
}

export interface RunOptions extends SpecOptions {
  /** Run in spite of a stability error. */
  readonly force?: boolean;
  /** Keep fields and frames to draw and to export. */
  readonly fields?: boolean;
  /** The runs of a sweep before its last keep their fields until these take so many bytes; none where left out. */
  readonly sweepBytes?: number;
}
