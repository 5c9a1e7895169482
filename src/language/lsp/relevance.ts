/** Which of the library's names and options completion leaves out, since the checks would refuse them in this problem. */
import type { Entry } from '../../../solver/problem/entry.js';
import { schemes } from '../../../solver/time/index.js';
import type * as ast from '../generated/ast.js';
import type { Traits } from './traits.js';

export interface Place extends Traits {
  /** Of the statement that holds the cursor. */
  readonly word: ast.Statement['word'];
  /** Whether the value must be the same everywhere and at all times. */
  readonly isConstant: boolean;
  /** The option whose value is being written. */
  readonly option?: string;
  /** The labels that the call around the cursor has, with their values as written. */
  readonly given: ReadonlyMap<string, string>;
}

type Rule = (place: Place) => boolean;

const varies: Rule = ({ isConstant }) => !isConstant;
const moves: Rule = ({ hasTime, order }) => hasTime || order !== 0;
const isSteady: Rule = ({ order }) => !order;
const isParabolic: Rule = ({ order = 1 }) => order === 1;
const isScalar: Rule = ({ isVector }) => isVector !== true;
const isVector: Rule = (place) => place.isVector !== false;
const isReal: Rule = ({ isComplex }) => !isComplex;
const mayBeNonlinear: Rule = (place) => isReal(place) && isScalar(place);
const hasAxis =
  (axis: number): Rule =>
  ({ dimension = 3, word }) =>
    word === 'domain' || axis < dimension;
const within =
  (...words: Place['word'][]): Rule =>
  ({ word }) =>
    words.includes(word);
const uses =
  (name: string): Rule =>
  ({ method }) =>
    !method || method.name === name;
const homogenizes: Rule = ({ method }) => method?.homogenizes ?? true;
const solves: Rule = ({ method }) => !method?.checkAsCell;
const afterSolve = within('output', 'let');
const inTime: Rule[] = [varies, moves, (place) => !within('region', 'side', 'coefficient')(place)];

/** Each row has names, and what must all hold for them to be offered. */
type Rules = readonly (readonly [names: string, ...rules: Rule[]])[];

const entryRules: Rules = [
  ['x grad div laplace data series phases random_field random_checkerboard random_inclusions', varies],
  ['y curl', varies, hasAxis(1)],
  ['z', varies, hasAxis(2)],
  ['cross', hasAxis(1)],
  ['t', ...inTime],
  ['dt dtt', (place) => place.word === 'equation' || inTime.every((rule) => rule(place))],
  ['history total_energy', moves, solves],
  ['energy eigenvalues flux', solves],
  ['effective', (place) => homogenizes(place) || (place.isComplex && uses('lod')(place))],
  ['voigt_bound reuss_bound', uses('homogenize')],
  ['adaptation', uses('hmm'), ({ method, options }) => !method || options.includes('adapt')],
  ['localization', uses('lod')],
  ['stress_intensity correction', uses('energy_corrected')],
  ['energy_corrected', isReal, isSteady, isScalar, ({ dimension = 2 }) => dimension === 2],
  ['cut', isReal, isScalar],
  ['coarse fine', afterSolve, solves],
  ['stress von_mises', afterSolve, isVector, solves],
  ['young_moduli shear_moduli poisson_ratios', afterSolve, isVector],
  ['equilibrium', within('initial')],
  ['rate sample_mean sample_deviation confidence', ({ hasSweep }) => hasSweep],
  ['delaunay', ({ dimension, option }) => dimension !== 3 && option !== 'micro'],
  ['tangential', isVector],
  ['fd_hmm', isReal, isScalar, isParabolic],
  ['free_drainage', isScalar],
  ['balance', mayBeNonlinear, solves],
  ['hybrid', isReal, isSteady, isScalar],
  ['homogenize', isReal, isSteady, within('method')],
];

const labelRules: Rules = [
  ['mesh', within('reference')],
  ['time', within('reference'), moves],
  ['end', within('time')],
  ['mass', moves],
  ['nonlinear', mayBeNonlinear],
  ['adapt macro', isSteady, isScalar],
  ['start', ({ given, word }) => word !== 'method' || given.get('nonlinear') === 'linearized'],
  ['magnetic memory initial_layer polarization', isVector, moves],
  ['curl_cell quadrature boundary_rows', isVector],
  ['corrector_form projection micro_refine micro_layers inclusion_layers', isSteady, isScalar],
  ['family', ({ given }) => given.get('macro') === 'mixed'],
];

const choiceRules: Rules = [
  ['petrov_galerkin', ({ order }) => order !== 2],
  ['cg', isReal],
];

function holds(rules: Rules, name: string, place: Place): boolean {
  return rules.every(([names, ...all]) => !names.split(' ').includes(name) || all.every((rule) => rule(place)));
}

export function entryFits(entry: Entry, place: Place): boolean {
  const scheme = schemes.find((each) => each === entry);
  return scheme
    ? !place.order || scheme.orders.includes(place.order) || (place.isVector === true && scheme.name === 'leapfrog')
    : holds(entryRules, entry.name, place);
}

export function labelFits(name: string, place: Place): boolean {
  return holds(labelRules, name, place);
}

export function choiceFits(value: string, place: Place): boolean {
  return holds(choiceRules, value, place);
}

/** `present` has the words of the other statements. */
export function statementFits(word: string, present: readonly string[], { order }: Traits): boolean {
  if (['domain', 'mesh', 'method', 'time'].includes(word) && present.includes(word)) return false;
  return order !== 0 || (word !== 'time' && word !== 'initial');
}
