/** Other views of a solution, as fields. */
import { timeDerivative } from '../../expression/derivative.js';
import type { Scalar } from '../../expression/graph.js';
import { matrixOf, squareSize, vonMises } from '../../expression/tensor.js';
import { Depends } from '../../expression/variable.js';
import type { Evaluator } from '../evaluator.js';
import { FindingError } from '../finding.js';
import { lawOf, termAt } from '../law.js';
import { mismatch, scalarValue, tensorValue, type Value } from '../value.js';
import { type Call, type LibraryEntry, operand } from './call.js';
import { unknownShape } from './surface.js';

/** With the medium as it is written, where `stress` has the one that the method solved with. */
function withStressWrittenOut(evaluator: Evaluator, entries: readonly Scalar[]): readonly Scalar[] {
  const { graph } = evaluator;
  const equation = graph.depends(entries, Depends.stress) ? evaluator.equation() : undefined;
  if (!equation) return entries;
  const { storage, terms } = lawOf(graph, equation);
  return graph.substitute(entries, (v) =>
    v.kind === 'stress'
      ? graph.add(timeDerivative(graph, termAt(graph, storage, v)), termAt(graph, terms, v))
      : undefined,
  );
}

/** Within a field, an integral or a point value is a mere number. Outside of one, the view is of what it measures. */
function viewed(evaluator: Evaluator, entries: readonly Scalar[], isFine: boolean): Scalar[] {
  const { graph, measures } = evaluator;
  const isField = graph.depends(entries, Depends.unknown | Depends.stress);
  const remeasured = new Map<number, readonly Scalar[]>();
  return graph.substitute(isFine ? withStressWrittenOut(evaluator, entries) : entries, (variable) => {
    if (variable.kind === 'measure' && !isField) {
      const { index, entry } = variable;
      const measure = measures[index];
      if (!('entries' in measure)) return undefined;
      if (!remeasured.has(index))
        remeasured.set(index, evaluator.measure({ ...measure, entries: viewed(evaluator, measure.entries, isFine) }));
      return remeasured.get(index)?.[entry];
    }
    const view = isFine ? ({ fine: true } as const) : ({ coarse: true } as const);
    if (variable.kind === 'flux') return graph.variable({ kind: 'flux', component: variable.component, ...view });
    if (variable.kind === 'stress' && !isFine) return graph.variable({ ...variable, coarse: true });
    if (variable.kind !== 'unknown') return undefined;
    const { kind, solution, component, axes, rate } = variable;
    return graph.variable({ kind, solution, component, axes, rate, ...view });
  });
}

function onScale(call: Call, isFine: boolean): Value {
  const { shape, entries } = call.tensor('e');
  return tensorValue({ shape, entries: viewed(call.evaluator, entries, isFine) });
}

function vonMisesOf(call: Call): Value {
  const stress = call.tensor('stress');
  const n = squareSize(stress, "'von_mises'");
  if (n > 3) throw mismatch(call.given('stress'), 'a matrix of up to 3 × 3');
  const [zz] = call.all('zz');
  if (zz && n !== 2) throw new FindingError('shape', zz.span, "'zz' belongs to a 2 × 2 stress.");
  return scalarValue(vonMises(call.graph, stress, zz && call.scalar('zz')));
}

const field = operand('e', 'The unknown, a reference, or an expression in them.');

export const views: readonly LibraryEntry[] = [
  {
    name: 'coarse',
    category: 'function',
    summary:
      'A solution on the coarse scale: the macro field of `hmm`, and for `lod` the field without its correctors. For `fem`, which has one scale, the solution itself.',
    parameters: [field],
    apply: (call) => onScale(call, false),
  },
  {
    name: 'fine',
    category: 'function',
    summary:
      'A solution on the fine scale: for `hmm`, with the correctors added, and `fine(stress)` is the stress within the phases. Take it at a point or in a small box. For `fem` and `lod`, the solution itself.',
    parameters: [field],
    apply: (call) => onScale(call, true),
  },
  {
    name: 'stress',
    category: 'function',
    summary:
      'The stress of the solution: the matrix F of the equation `-div(F) = …` for a vector. For outputs and plots.',
    example: 'stress(0.5, 0.5)[1, 1]',
    apply: ({ graph, evaluator, span }) => {
      const [components] = unknownShape(evaluator);
      if (!components)
        throw new FindingError('shape', span, "'stress' needs a vector unknown, as in 'unknown u: vector'.");
      return tensorValue(
        matrixOf(components, evaluator.dimension(), (component, axis) =>
          graph.variable({ kind: 'stress', component, axis }),
        ),
      );
    },
  },
  {
    name: 'von_mises',
    category: 'function',
    summary: 'The von Mises stress. In 2D it takes plane stress; for plane strain, give `zz = lambda*div(u)`.',
    parameters: [
      operand('stress', 'A stress matrix.'),
      { name: 'zz', summary: 'In 2D, the normal stress out of the plane.', default: 0, type: { kind: 'expression' } },
    ],
    example: 'maximum(von_mises(stress))',
    apply: vonMisesOf,
  },
];
