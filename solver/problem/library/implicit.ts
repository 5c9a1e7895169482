import { compile } from '../../expression/compile.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { IntervalProgram } from '../../expression/interval.js';
import type { Span } from '../../expression/span.js';
import { Depends } from '../../expression/variable.js';
import { implicitDomain, type LevelSet } from '../../mesh/implicit.js';
import type { Box } from '../../mesh/mesh.js';
import { FindingError } from '../finding.js';
import { asCondition, dependencesOf, mismatch } from '../value.js';
import { type LibraryEntry, operand } from './call.js';
import { drawn } from './domains.js';

/** A function that is negative where a condition holds. */
function levelOf(graph: Graph, condition: Scalar, span: Span): Scalar {
  const { operation, operands, value } = graph.nodes[condition];
  const inner = (k: number): Scalar => levelOf(graph, operands[k], span);
  if (value !== undefined) return graph.constant(value ? -1 : 1);
  if (operation === 'less' || operation === 'atMost') return graph.subtract(operands[0], operands[1]);
  if (operation === 'and' || operation === 'or')
    return graph.apply(operation === 'and' ? 'max' : 'min', inner(0), inner(1));
  if (operation === 'not') return graph.negate(inner(0));
  if (operation === 'select') return graph.apply('select', operands[0], inner(1), inner(2));
  throw new FindingError('value', span, "This needs comparisons by '<' or '>', as in x^2 + y^2 < 1.");
}

function levelSetOf(graph: Graph, level: Scalar, frame: Box): LevelSet {
  const [program, enclosure, d] = [compile(graph, [level]), new IntervalProgram(graph, [level]), frame.lower.length];
  const axisOf = (variable: unknown): number => (variable as { axis: number }).axis;
  const axes = program.inputs.map((input) => axisOf(graph.nodes[input].variable));
  return {
    frame,
    key: JSON.stringify([frame, level]),
    hasCorners: ['min', 'max'].includes(graph.nodes[level].operation),
    levelsAt: (points) => {
      const levels = new Float64Array(points.length / d);
      program.run(
        levels.length,
        axes.map((axis) => levels.map((_, p) => points[p * d + axis])),
        [levels],
      );
      return levels.map((each) => (Number.isNaN(each) ? Infinity : each));
    },
    mayReach: ({ lower, upper }) => {
      const [from, to] = [lower, upper].map((ends) => enclosure.variables.map((variable) => ends[axisOf(variable)]));
      enclosure.evaluate(from, to);
      return !(enclosure.bounds(0)[0] > 0);
    },
  };
}

export const implicit: LibraryEntry = {
  name: 'implicit',
  category: 'domain',
  summary:
    'The part of a box where a condition holds, for the method `cut`. The mesh is that of the box, and need not follow ' +
    'the side `contour`. What remains of the faces of the box keeps their names.',
  parameters: [
    operand('condition', 'Comparisons of smooth functions of the coordinates, joined by `and`, `or` and `not`.'),
    operand('box', 'The box that the mesh covers.'),
  ],
  example: 'implicit(x^2 + y^2 < 0.25, box(-0.6..0.6, -0.6..0.6))',
  apply: (call) => {
    const { graph } = call;
    const [given, box] = [call.given('condition'), call.given('box')];
    if (box.value.kind !== 'domain' || box.value.domain.kind !== 'box')
      throw mismatch(box, 'a box such as box(0..1, 0..1)');
    const { lower, upper } = box.value.domain;
    const [condition] = graph.substitute([asCondition(given)], (v) =>
      v.kind === 'center' ? graph.variable({ kind: 'coordinate', axis: v.axis }) : undefined,
    );
    const [dependence] = dependencesOf(graph, [condition], ~(Depends.coordinate | Depends.scale));
    if (dependence)
      throw new FindingError('value', given.span, `The shape of a domain cannot depend on ${dependence}.`);
    if (graph.variables([condition]).some((v) => v.kind !== 'coordinate' || v.axis >= lower.length))
      throw new FindingError('shape', given.span, `This has a coordinate that the ${lower.length}D box lacks.`);
    const set = levelSetOf(graph, levelOf(graph, condition, given.span), { lower, upper });
    return { kind: 'domain', domain: drawn(given.span, () => implicitDomain(set)) };
  },
};
