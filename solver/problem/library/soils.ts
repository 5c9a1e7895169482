/** The soil models, with the limits of their parameters. */
import { Sampler } from '../../assembly/sampler.js';
import type { Scalar } from '../../expression/graph.js';
import { Depends, position } from '../../expression/variable.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import type { Paper, Parameter } from '../entry.js';
import { FindingError } from '../finding.js';
import { brooksCorey, gardner, haverkamp, vanGenuchten } from '../soil/curves.js';
import type { Curves } from '../soil/soil.js';
import { dependencesOf, varying } from '../value.js';
import { figure, located } from '../words.js';
import type { Call, LibraryEntry } from './call.js';
import { soilFunctions } from './soil-functions.js';

interface Limit {
  readonly words: string;
  holds(value: number): boolean;
}

const positive: Limit = { words: 'be positive', holds: (value) => value > 0 && value < Infinity };
const share: Limit = { words: 'lie from 0 to 1', holds: (value) => value >= 0 && value <= 1 };

/** `subject` is a function of the parameter `name`, which is marked. */
function requireWithin(call: Call, name: string, scalar: Scalar, { words, holds }: Limit, subject = `'${name}'`): void {
  const { graph } = call;
  const { span } = call.given(name);
  const [dependence] = dependencesOf(graph, [scalar], varying & ~position);
  if (dependence) throw new FindingError('value', span, `A parameter of a soil cannot depend on ${dependence}.`);
  if (graph.depends(scalar, Depends.imaginary)) throw new FindingError('value', span, 'This must be real.');
  const points =
    graph.value(scalar) === undefined ? scatteredPoints(call.evaluator.domain(), 4000) : [new Float64Array(1)];
  const sampler = new Sampler(graph, [scalar]);
  sampler.strict = false;
  const [values] = sampler.at(points);
  const p = values.findIndex((value) => !holds(value));
  if (p < 0) return;
  const point = graph.value(scalar) === undefined ? points.map((axis) => axis[p]) : undefined;
  const message = `${subject} must ${words}, but ${point ? `at ${located(point)} ` : ''}it is ${figure(values[p])}.`;
  throw new FindingError('value', span, message, { data: { point, value: values[p] } });
}

function parameter(call: Call, name: string, limit = positive, otherwise?: Scalar): Scalar {
  if (call.all(name).length === 0) return otherwise ?? call.graph.constant(call.number(name) as number);
  requireWithin(call, name, call.scalar(name), limit);
  return call.scalar(name);
}

function option(name: string, summary: string, rest: Partial<Parameter> = { required: true }): Parameter {
  return { name, summary, type: { kind: 'expression' }, ...rest };
}

function model(
  entry: Pick<LibraryEntry, 'name' | 'summary' | 'example'> & { paper: Paper },
  own: readonly Parameter[],
  curvesOf: (call: Call) => Curves,
): LibraryEntry {
  return {
    ...entry,
    category: 'function',
    summary: `${entry.summary} Name it with \`let\`. Each parameter may vary in space, and an \`if\` chooses between soils. \`water_content\` and \`conductivity\` take the soil.`,
    parameters: [
      option('theta_r', 'The residual water content.'),
      option('theta_s', 'The water content at saturation.'),
      option('k_s', 'The conductivity at saturation.'),
      ...own,
      option('specific_storage', 'By how much the water content grows with the head once that is positive.', {
        default: 0,
      }),
    ],
    apply: (call) => {
      const [residual, saturated] = ['theta_r', 'theta_s'].map((name) => parameter(call, name, share));
      requireWithin(call, 'theta_s', call.graph.subtract(saturated, residual), positive, 'theta_s - theta_r');
      const conductivity = parameter(call, 'k_s');
      const specificStorage = parameter(call, 'specific_storage', {
        words: 'not be negative',
        holds: (value) => value >= 0,
      });
      return { kind: 'soil', soil: { ...curvesOf(call), residual, saturated, conductivity, specificStorage } };
    },
  };
}

/** Of van Genuchten's exponents, either gives the other. */
function exponentOf(call: Call): Scalar {
  const { graph } = call;
  const [[n], [m]] = [call.all('n'), call.all('m')];
  if (!n === !m) throw new FindingError('value', m?.span ?? call.span, "Give either 'n' or 'm', since m = 1 - 1/n.");
  if (n) return parameter(call, 'n', { words: 'be above 1', holds: (value) => value > 1 && value < Infinity });
  const given = parameter(call, 'm', { words: 'lie between 0 and 1', holds: (value) => value > 0 && value < 1 });
  return graph.divide(graph.one, graph.subtract(graph.one, given));
}

export const soils: readonly LibraryEntry[] = [
  model(
    {
      name: 'van_genuchten',
      summary: "A soil with the saturation s = (1 + |αh|ⁿ)⁻ᵐ at the head h, and Mualem's conductivity.",
      example: 'van_genuchten(theta_r = 0.05, theta_s = 0.49, k_s = 0.44, alpha = 0.3, n = 1.6)',
      paper: {
        authors: 'M. Th. van Genuchten',
        title: 'A closed-form equation for predicting the hydraulic conductivity of unsaturated soils',
        year: 1980,
      },
    },
    [
      option('alpha', 'About the inverse of the suction at which air enters.'),
      option('n', 'The steepness of the retention curve, above 1.', { otherwise: '1/(1 - m)' }),
      option('m', 'In the place of `n`.', { otherwise: '1 - 1/n' }),
      option('connectivity', 'The power of s in the conductivity.', { default: 0.5 }),
    ],
    (call) =>
      vanGenuchten(
        call.graph,
        parameter(call, 'alpha'),
        exponentOf(call),
        parameter(call, 'connectivity', { words: 'be finite', holds: Number.isFinite }),
      ),
  ),
  model(
    {
      name: 'gardner',
      summary: 'A soil with the conductivity k_s exp(αh) and the saturation exp(βh) at the head h.',
      example: 'gardner(theta_r = 0, theta_s = 0.47, k_s = 0.053, alpha = 0.104)',
      paper: {
        authors: 'W. R. Gardner',
        title:
          'Some steady-state solutions of the unsaturated moisture flow equation with application to evaporation from a water table',
        year: 1958,
      },
    },
    [
      option('alpha', 'The rate at which the conductivity falls.'),
      option('beta', 'That of the saturation.', { otherwise: '`alpha`' }),
    ],
    (call) => {
      const alpha = parameter(call, 'alpha');
      return gardner(call.graph, alpha, parameter(call, 'beta', positive, alpha));
    },
  ),
  model(
    {
      name: 'brooks_corey',
      summary:
        'A soil with the saturation s = (air_entry/|h|)^λ beyond the air entry, and the conductivity k_s s^(3 + 2/λ).',
      example: 'brooks_corey(theta_r = 0.02, theta_s = 0.42, k_s = 5, air_entry = 0.07, lambda = 0.6)',
      paper: { authors: 'R. H. Brooks and A. T. Corey', title: 'Hydraulic properties of porous media', year: 1964 },
    },
    [
      option('air_entry', 'The suction at which air enters, as a positive length.'),
      option('lambda', 'The index of the sizes of the pores.'),
    ],
    (call) => brooksCorey(call.graph, parameter(call, 'air_entry'), parameter(call, 'lambda')),
  ),
  model(
    {
      name: 'haverkamp',
      summary: 'A soil with the saturation α/(α + |h|^β) and the conductivity k_s a/(a + |h|^γ) at the head h.',
      example:
        'haverkamp(theta_r = 0.075, theta_s = 0.287, k_s = 0.00944, alpha = 1.611e6, beta = 3.96, a = 1.175e6, gamma = 4.74)',
      paper: {
        authors: 'R. Haverkamp, M. Vauclin, J. Touma, P. J. Wierenga and G. Vachaud',
        title: 'A comparison of numerical simulation models for one-dimensional infiltration',
        year: 1977,
      },
    },
    [
      option('alpha', 'The value of |h|^β at which the saturation is a half.'),
      option('beta', 'The steepness of the retention curve.'),
      option('a', 'The value of |h|^γ at which the conductivity is halved.'),
      option('gamma', 'The steepness of the conductivity.'),
    ],
    (call) =>
      haverkamp(
        call.graph,
        parameter(call, 'alpha'),
        parameter(call, 'beta'),
        parameter(call, 'a'),
        parameter(call, 'gamma'),
      ),
  ),
  ...soilFunctions,
];
