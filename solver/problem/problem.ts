/** One run's problem, as plain data. Every Scalar in it is an index into `nodes`; `Graph.of(nodes)` works on them. */
import type { FormTerm, LoadTerm } from '../assembly/form.js';
import { Graph, type Node, type Scalar } from '../expression/graph.js';
import type { Span } from '../expression/span.js';
import type { Tensor } from '../expression/tensor.js';
import type { Domain } from '../mesh/domain.js';
import type { ExpectStatement } from './spec.js';

export type OptionValue = number | string | readonly number[] | Selection | Tensor;

/** A call of a mesh, method or scheme, with its options checked and its defaults filled in. */
export interface Selection {
  readonly name: string;
  /** The whole call. For a `method` line that was left out, the equation. */
  readonly span: Span;
  readonly written: boolean;
  readonly options: Readonly<Record<string, OptionValue>>;
  /** The values of the options that were written. */
  readonly spans: Readonly<Record<string, Span>>;
}

export interface Unknown {
  readonly name: string;
  readonly span: Span;
  readonly shape: readonly number[];
}

/** A `coefficient` that is no function. */
export interface Coefficient extends Tensor {
  readonly name: string;
  /** Its expression. */
  readonly span: Span;
}

/** Where a part of the equation was written. */
export interface Origin {
  readonly span: Span;
  /** The coefficients that it names, directly or not, as indices into `Problem.coefficients`. */
  readonly coefficients: readonly number[];
}

export type EquationPart = 'mass' | 'damping' | 'flux' | 'advection' | 'reaction' | 'source';

/** d/dt ∫ storage + ∫ terms = 0, for all test functions. The coefficients hold the unknown in any way. */
export interface Law {
  readonly storage: readonly LoadTerm[];
  readonly terms: readonly LoadTerm[];
}

/** mass(u″, v) + damping(u′, v) + stiffness(u, v) = load(v), for all test functions v. */
export interface WeakForm {
  readonly mass: readonly FormTerm[];
  readonly damping: readonly FormTerm[];
  readonly stiffness: readonly FormTerm[];
  readonly load: readonly LoadTerm[];
  /**
   * Present if the form is not linear, or has coefficients that vary in time. It is then what is solved. The terms above
   * are its derivative at an arbitrary state, which tells only what kinds of terms it has and how they vary in space.
   */
  readonly law?: Law;
}

/**
 * M w′ + R w = (curl H, -curl E, 0) + g, over the components of all unknowns and then the rates of the `inertial` ones.
 * Matrices are by rows. M has blocks for E and for H, and is else the identity.
 */
export interface MaxwellSystem {
  readonly size: number;
  /** The components of the field that has the boundary conditions, and of its partner. */
  readonly electric: readonly number[];
  readonly magnetic: readonly number[];
  readonly inertial: readonly number[];
  /** For each variable: which field it goes with, its weight in the energy, its source, and its equation. */
  readonly isMagnetic: readonly boolean[];
  readonly weights: readonly Scalar[];
  readonly sources: readonly Scalar[];
  readonly spans: readonly Span[];
  readonly mass: readonly Scalar[];
  readonly reaction: readonly Scalar[];
  /** The partner as it was written, over H. */
  readonly unit: Scalar;
}

/** The equation in the domain. The flux F is what multiplies the gradient of the test function. */
export interface Equation extends WeakForm {
  readonly span: Span;
  readonly origins: Readonly<Partial<Record<EquationPart, Origin>>> & { readonly flux: Origin };
  /** Whether it sees the gradient only through the curl, which calls for edge elements. */
  readonly hasCurl?: boolean;
  /** Of several unknowns. The form is then the wave equation for E that is left at high frequencies. */
  readonly system?: MaxwellSystem;
}

/** What one `boundary` line says of one component. */
export type Condition = { readonly component: number } & (
  | { readonly kind: 'value'; readonly value: Scalar; readonly isTangential?: true }
  /** The terms that the condition adds to the weak form, on its facets. */
  | { readonly kind: 'flux'; readonly form: WeakForm }
  | { readonly kind: 'periodic' }
);

export interface Boundary {
  readonly span: Span;
  /** The condition, after the colon. */
  readonly conditionSpan: Span;
  /** Each is 1 at the centers of its facets. `all` is marked, since a named side overrides it. */
  readonly sides: readonly { readonly indicator: Scalar; readonly all: boolean; readonly span: Span }[];
  readonly conditions: readonly Condition[];
}

export interface Initial {
  readonly span: Span;
  /** The order of the derivative in time. */
  readonly rate: number;
  readonly component: number;
  readonly value: Scalar;
  /** Set where `value` is the source whose steady state is meant. */
  readonly isLoad?: true;
}

export interface Window {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

export type AdaptationQuantity = 'estimate' | 'cells' | 'unknowns' | 'micro' | 'cell_problems' | 'steps';

export type LocalizationQuantity = 'layers' | 'decay';

export type CornerQuantity = 'intensity' | 'correction';

export type EffectiveTerm = 'reaction' | 'mass' | 'damping' | 'memory' | 'initial_layer';

export type BalanceQuantity = 'stored' | 'inflow' | 'outflow' | 'source' | 'error';

/** Something that is worked out from the solution. It may use the measures before it. */
export type Measure = { readonly span: Span; readonly size: number } & (
  | { readonly kind: 'probe'; readonly entries: readonly Scalar[]; readonly point: readonly number[] }
  /** `place` is the indicator of a region or, if it depends on a side, of boundary facets. */
  | {
      readonly kind: 'integral' | 'maximum' | 'minimum' | 'energy';
      readonly entries: readonly Scalar[];
      readonly place: Scalar;
      /** A box that is given as the place, and is meshed for the purpose. */
      readonly window?: Window;
    }
  | {
      readonly kind: 'effective';
      readonly point?: readonly number[];
      readonly bound?: 'voigt' | 'reuss';
      readonly term?: EffectiveTerm;
    }
  | { readonly kind: 'eigenvalues' }
  | { readonly kind: 'adaptation'; readonly quantity: AdaptationQuantity; readonly step?: number }
  | { readonly kind: 'localization'; readonly quantity: LocalizationQuantity }
  | {
      readonly kind: 'corner';
      readonly quantity: CornerQuantity;
      readonly order: number;
      readonly point?: readonly number[];
    }
  | { readonly kind: 'balance'; readonly quantity: BalanceQuantity }
  | { readonly kind: 'discrete energy' }
  /** The greatest value of its entry over time; or, if it is `summed`, the integral. */
  | { readonly kind: 'peak'; readonly entries: readonly Scalar[]; readonly summed?: true }
);

export interface OutputDefinition extends Tensor {
  readonly name: string;
  readonly span: Span;
  /** Whether the entries are followed through time. */
  readonly history: boolean;
}

export const statistics = ['rate', 'sample_mean', 'sample_deviation', 'confidence'] as const;
export type Statistic = (typeof statistics)[number];

export interface Expectation {
  readonly span: Span;
  readonly subjectSpan: Span;
  readonly subject: Tensor;
  /** What is judged of the subject over a sweep, if not its value in the last run. */
  readonly statistic?: Statistic;
  readonly relation: ExpectStatement['relation'];
  readonly value: Tensor;
  readonly tolerance: number;
  readonly relative: boolean;
}

export interface Reference {
  readonly name: string;
  readonly method: Selection;
}

export interface Scale {
  readonly name: string;
  readonly value: number;
}

export interface Problem {
  readonly text: string;
  readonly nodes: Node[];
  readonly params: Readonly<Record<string, number>>;
  readonly scales: readonly Scale[];
  readonly dimension: number;
  readonly domain: Domain;
  readonly mesh: Selection;
  readonly unknowns: readonly Unknown[];
  /** The number of components of all unknowns together. */
  readonly components: number;
  readonly complex: boolean;
  readonly coefficients: readonly Coefficient[];
  /** The `let`s that are fields made from the solution. */
  readonly derived: readonly Coefficient[];
  readonly equation: Equation;
  readonly boundaries: readonly Boundary[];
  readonly initials: readonly Initial[];
  readonly method: Selection;
  readonly time?: Selection;
  readonly references: readonly Reference[];
  readonly measures: readonly Measure[];
  readonly outputs: readonly OutputDefinition[];
  readonly expectations: readonly Expectation[];
}

/** 2 with `dtt`, 1 with only `dt`, 0 for a steady problem. */
export function timeOrder({ mass, damping }: WeakForm): number {
  return mass.length > 0 ? 2 : damping.length > 0 ? 1 : 0;
}

/** The forms of the equation and of the flux conditions. */
export function formsOf({ equation, boundaries }: Pick<Problem, 'equation' | 'boundaries'>): WeakForm[] {
  const conditions = boundaries.flatMap((boundary) => boundary.conditions);
  return [equation, ...conditions.flatMap((condition) => (condition.kind === 'flux' ? condition.form : []))];
}

/** Whether a wave is damped, inside or on a side. */
export function hasDamping(problem: Problem): boolean {
  return timeOrder(problem.equation) === 2 && formsOf(problem).some(({ damping }) => damping.length > 0);
}

/** The measures that the scalars need, directly or through other measures. */
export function measuresUnder(graph: Graph, measures: readonly Measure[], scalars: readonly Scalar[]): Measure[] {
  const named = (roots: readonly Scalar[]): Measure[] =>
    graph.variables(roots).flatMap((variable) => (variable.kind === 'measure' ? measures[variable.index] : []));
  const used = new Set(named(scalars));
  for (const measure of used) for (const inner of named(scalarsOfMeasure(measure))) used.add(inner);
  return [...used];
}

export function usedMeasures({ nodes, measures, outputs, derived, expectations }: Problem): Measure[] {
  const tensors = [...outputs, ...derived, ...expectations.flatMap(({ subject, value }) => [subject, value])];
  return measuresUnder(
    Graph.of(nodes),
    measures,
    tensors.flatMap(({ entries }) => entries),
  );
}

/** What is evaluated at each step: the entries of the histories and of the peaks. */
export function followed(problem: Problem): (OutputDefinition | (Measure & { kind: 'peak' }))[] {
  return [
    ...problem.outputs.filter(({ history }) => history),
    ...usedMeasures(problem).filter((measure) => measure.kind === 'peak'),
  ];
}

/** An equation with a mass and no `time` line is there only for its eigenvalues. */
export function isModal({ equation, time }: Problem): boolean {
  return !time && timeOrder(equation) > 0;
}

/** The problem itself, and then as each `reference` solves it. */
export function variantsOf(problem: Problem): Problem[] {
  const bare = { references: [], derived: [], outputs: [], expectations: [] };
  const variants = problem.references.map(({ method }) => {
    const { mesh = problem.mesh, time = problem.time } = method.options as { mesh?: Selection; time?: Selection };
    return { ...problem, ...bare, method, mesh, time };
  });
  return [problem, ...variants];
}

export function scalarsOfMeasure(measure: Measure): Scalar[] {
  return [...('entries' in measure ? measure.entries : []), ...('place' in measure ? [measure.place] : [])];
}

export function componentsOfUnknown(unknowns: readonly Unknown[], index: number): number[] {
  const first = unknowns.slice(0, index).reduce((count, { shape }) => count + (shape[0] ?? 1), 0);
  return Array.from({ length: unknowns[index].shape[0] ?? 1 }, (_, k) => first + k);
}
