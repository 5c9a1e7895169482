/** The names of the boundary and of what lives on it. */
import { vectorOf } from '../../expression/tensor.js';
import { sideNames } from '../../mesh/domain.js';
import { contourSide } from '../../mesh/implicit.js';
import type { Evaluator } from '../evaluator.js';
import { FindingError } from '../finding.js';
import { Skipped } from '../skipped.js';
import { asShape, asTensor, tensorValue } from '../value.js';
import { listed } from '../words.js';
import { type LibraryEntry, operand } from './call.js';
import { describeGroups } from './gmsh.js';

/** The shape of the unknown that has the boundary conditions, which is also that of `flux`. */
export function unknownShape(evaluator: Evaluator): readonly number[] {
  const own = evaluator.spec.equations.length > 1 && evaluator.equation()?.system?.electric;
  if (own) return own.length > 1 ? [own.length] : [];
  const index = evaluator.spec.declarations.findIndex(({ kind }) => kind === 'unknown');
  if (index < 0) throw new Skipped();
  const { span } = evaluator.spec.declarations[index];
  return asTensor({ value: evaluator.declaration(index, span), span }).shape;
}

function side(name: string, summary: string): LibraryEntry {
  return {
    name,
    category: 'side',
    summary,
    apply: ({ graph, evaluator, span }) => {
      const domain = evaluator.domain();
      if (domain.kind === 'imported' && name !== 'all')
        throw new FindingError('name', span, `This domain has no side '${name}'. ${describeGroups(domain)}`);
      const names = [...sideNames(domain), 'all'];
      if (names.includes(name)) return { kind: 'condition', scalar: graph.variable({ kind: 'side', name }) };
      throw new FindingError('name', span, `This domain has no side '${name}'. It has ${listed(names, 'and')}.`);
    },
  };
}

function condition(name: string, summary: string, sides: string): LibraryEntry {
  const example = `boundary ${sides}: ${name}`;
  return {
    name,
    category: 'boundary',
    summary,
    example,
    apply: ({ span }) => {
      throw new FindingError('boundary', span, `'${name}' is a condition of its own, as in '${example}'.`);
    },
  };
}

export const surface: readonly LibraryEntry[] = [
  side('all', 'The whole boundary. A condition on a named side overrides one on `all`.'),
  side('left', 'The side of a box where x is least.'),
  side('right', 'The side of a box where x is greatest.'),
  side('bottom', 'The side of a box where y is least in 2D, and z in 3D.'),
  side('top', 'The side of a box where y is greatest in 2D, and z in 3D.'),
  side('front', 'The side of a 3D box where y is least.'),
  side('back', 'The side of a 3D box where y is greatest.'),
  side(contourSide, 'The side of an `implicit` domain where its condition ceases to hold.'),
  {
    name: 'flux',
    category: 'boundary',
    summary:
      'F times the outward normal, for the equation in the form `… - div(F) = …` with F growing with `grad(u)`: ' +
      'a ∂u/∂n for diffusion, and cross(G, normal) for curl(G). A side without a condition has `flux = 0`.',
    example: 'boundary right: flux = 1',
    apply: ({ graph, evaluator }) => {
      const shape = unknownShape(evaluator);
      const first = (evaluator.spec.equations.length > 1 && evaluator.equation()?.system?.electric[0]) || 0;
      const { entries } = vectorOf(shape[0] ?? 1, (component) =>
        graph.variable({ kind: 'flux', component: first + component }),
      );
      return tensorValue({ shape, entries });
    },
  },
  condition(
    'periodic',
    'Ties opposite sides together: the solution and its flux repeat across the domain.',
    'left, right',
  ),
  condition(
    'free_drainage',
    'The flux is what it would be if the unknown had no gradient: in a soil, gravity alone drives the water out.',
    'bottom',
  ),
  {
    name: 'tangential',
    category: 'boundary',
    summary: 'The part of a vector that lies in the boundary. Prescribed to 0, it makes a side a perfect conductor.',
    parameters: [operand('v', 'A vector.')],
    example: 'boundary all: tangential(E) = 0',
    apply: (call) => {
      const { graph } = call;
      const { shape, entries } = asShape(graph, call.given('v'), [call.evaluator.dimension()]);
      const normal = entries.map((_, axis) => graph.variable({ kind: 'normal', axis }));
      const across = graph.sum(entries.map((entry, axis) => graph.multiply(entry, normal[axis])));
      return tensorValue({
        shape,
        entries: entries.map((entry, axis) => graph.subtract(entry, graph.multiply(across, normal[axis]))),
      });
    },
  },
  {
    name: 'normal',
    category: 'boundary',
    summary: 'The outward unit normal of the boundary.',
    example: 'boundary all: flux = dot(a*grad(known), normal)',
    apply: ({ graph, evaluator }) =>
      tensorValue(vectorOf(evaluator.dimension(), (axis) => graph.variable({ kind: 'normal', axis }))),
  },
];
