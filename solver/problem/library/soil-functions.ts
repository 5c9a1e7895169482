/** What can be asked of a soil. */
import { spaceDerivative } from '../../expression/derivative.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { vectorOf } from '../../expression/tensor.js';
import type { Parameter } from '../entry.js';
import { FindingError } from '../finding.js';
import { type Regularization, type Transform, transformOf } from '../soil/kirchhoff.js';
import type { Soil } from '../soil/soil.js';
import { asShape, mismatch, scalarValue, tensorValue } from '../value.js';
import { type Call, type LibraryEntry, operand } from './call.js';

const soilOperand = operand('soil', 'A soil, such as `van_genuchten(…)`.');
const headOperand = operand('h', 'The pressure head, which is negative where the soil is unsaturated.');
const saturationOperand = operand('s', 'The effective saturation, from 0 to 1.');

const regularizationOptions: readonly Parameter[] = [
  {
    name: 'regularization',
    summary:
      'What keeps the slope of the transform from 0 where the soil is dry, and from infinity where it is saturated.',
    default: 'clamp',
    type: {
      kind: 'choice',
      values: {
        clamp: 'Within `delta` of either end, it keeps the value that it has there.',
        slope: 'It is held between `delta` and its inverse, as in the proofs.',
      } satisfies Record<Regularization, string>,
    },
  },
  {
    name: 'delta',
    summary: 'See `regularization`.',
    default: 0.001,
    type: { kind: 'number', minimum: 1e-14, maximum: 0.49 },
  },
];

const paper = {
  authors: 'H. Cao, T. Yu and X. Yue',
  title:
    "A completely discrete heterogeneous multiscale finite element method for multiscale Richards' equation of van Genuchten-Mualem model",
  year: 2014,
};

function soilOf(call: Call): Soil {
  const given = call.given('soil');
  if (given.value.kind !== 'soil') throw mismatch(given, 'a soil such as van_genuchten(…)');
  return given.value.soil;
}

function transformFor(call: Call): Transform {
  const transform = transformOf(
    call.graph,
    soilOf(call),
    call.text('regularization') as Regularization,
    call.number('delta') as number,
  );
  if (transform) return transform;
  const message =
    "The shape of this soil's curves varies in space, and a Kirchhoff transform needs one shape. Make its exponents " +
    'uniform, or solve for the head with water_content and conductivity.';
  throw new FindingError('method', call.given('soil').span, message);
}

function curve(
  name: string,
  summary: string,
  of: Parameter,
  formula: (graph: Graph, soil: Soil, x: Scalar) => Scalar,
): LibraryEntry {
  return {
    name,
    category: 'function',
    summary,
    example: `${name}(soil, ${of.name})`,
    parameters: [soilOperand, of],
    apply: (call) => scalarValue(formula(call.graph, soilOf(call), call.scalar(of.name))),
  };
}

export const soilFunctions: readonly LibraryEntry[] = [
  curve(
    'water_content',
    'The volume of water in a unit volume of a soil, at a head.',
    headOperand,
    (graph, soil, head) =>
      graph.sum([
        soil.residual,
        graph.multiply(graph.subtract(soil.saturated, soil.residual), soil.saturation(head)),
        graph.multiply(soil.specificStorage, graph.apply('max', head, graph.zero)),
      ]),
  ),
  curve('conductivity', 'The hydraulic conductivity of a soil at a head.', headOperand, (graph, soil, head) =>
    graph.multiply(soil.conductivity, soil.relativeConductivity(head)),
  ),
  curve(
    'saturation',
    'The effective saturation (θ - θr)/(θs - θr) of a soil at a head.',
    headOperand,
    (_, soil, head) => soil.saturation(head),
  ),
  curve('pressure_head', 'The head at which a soil has an effective saturation.', saturationOperand, (graph, soil, s) =>
    graph.multiply(soil.length, soil.reducedHead(s)),
  ),
  {
    name: 'kirchhoff',
    category: 'function',
    summary:
      'The Kirchhoff transform β(s) of a soil: the integral of its relative diffusivity from 0 to the saturation.',
    example: 'kirchhoff(soil, s)',
    paper,
    parameters: [soilOperand, saturationOperand, ...regularizationOptions],
    apply: (call) => scalarValue(call.graph.lookup(transformFor(call).potential, [call.scalar('s')])),
  },
  {
    name: 'saturation_flux',
    category: 'function',
    summary:
      "The flux of Richards' equation in the saturation, a ∇β(s) + g(s), with the Kirchhoff transform β. The equation " +
      'is `dt(s) = div(saturation_flux(soil, s))`, and it holds from a dry soil to a saturated one.',
    example: 'saturation_flux(soil, s)',
    paper,
    parameters: [
      soilOperand,
      saturationOperand,
      ...regularizationOptions,
      {
        name: 'up',
        summary: 'The unit vector against gravity, or 0 for none.',
        otherwise: 'along the last axis',
        type: { kind: 'expression' },
      },
    ],
    apply: (call) => {
      const { graph } = call;
      const [soil, s, d] = [soilOf(call), call.scalar('s'), call.evaluator.dimension()];
      const { potential, permeability } = transformFor(call);
      const [given] = call.all('up');
      const up = given ? asShape(graph, given, [d]) : vectorOf(d, (axis) => graph.constant(Number(axis === d - 1)));
      const speed = graph.divide(soil.conductivity, graph.subtract(soil.saturated, soil.residual));
      const entry = (axis: number): Scalar =>
        graph.add(
          graph.multiply(
            graph.multiply(speed, soil.length),
            spaceDerivative(graph, graph.lookup(potential, [s]), axis),
          ),
          graph.multiply(graph.multiply(speed, up.entries[axis]), graph.lookup(permeability, [s])),
        );
      return tensorValue(vectorOf(d, entry));
    },
  },
];
