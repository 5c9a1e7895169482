/** What homogenization gives, and the engineering constants of a stiffness. */
import type { Graph, Scalar } from '../../expression/graph.js';
import { inverse, matrixOf, type Tensor, vectorOf } from '../../expression/tensor.js';
import { fieldSlots } from '../maxwell/curl.js';
import { macroSlots } from '../medium.js';
import type { EffectiveTerm, Measure } from '../problem.js';
import { mismatch, tensorValue, type Value } from '../value.js';
import { type Call, type LibraryEntry, operand } from './call.js';
import { pointOf } from './measures.js';
import { unknownShape } from './surface.js';

type Request = Pick<Measure & { kind: 'effective' }, 'point' | 'bound' | 'term'>;

function tensorOf({ evaluator, span }: Call, request: Request): Value {
  const [components = 1, dimension] = [unknownShape(evaluator)[0], evaluator.dimension()];
  const equation = components > 1 || evaluator.spec.equations.length > 1 ? evaluator.equation() : undefined;
  const slots = equation?.hasCurl
    ? fieldSlots({ equation, dimension }).derivatives
    : macroSlots({ components, dimension });
  const n = request.term ? components : slots.length;
  return tensorValue({
    shape: n === 1 && (request.term || equation?.hasCurl) ? [] : [n, n],
    entries: evaluator.measure({ kind: 'effective', span, size: n * n, ...request }),
  });
}

const terms: Record<EffectiveTerm | 'flux', string> = {
  flux: 'That of the gradient or of the curl.',
  reaction: 'That of the unknown itself, such as -ω²ε or -k²μ.',
  mass: "That of `dtt`; in Maxwell's equations in time, that of dt(E).",
  damping: "That of `dt`; in Maxwell's equations in time, the conductivity that acts at once.",
  memory: "In Maxwell's equations in time: the kernel G(t) with which the past of E acts, at the time `t`.",
  initial_layer: 'There, the kernel J(t) with which the initial field acts.',
};

/** Of a Voigt stiffness of 3 or 6 rows, from the compliance S: Eᵢ = 1/Sᵢᵢ, G = 1/Sₖₖ and νᵢⱼ = -Sⱼᵢ/Sᵢᵢ. */
export function engineeringConstants(
  graph: Graph,
  stiffness: Tensor,
): Record<'young_moduli' | 'shear_moduli' | 'poisson_ratios', Tensor> {
  const [n] = stiffness.shape;
  const d = n === 3 ? 2 : 3;
  const { entries } = inverse(graph, stiffness);
  const modulus = (i: number): Scalar => graph.divide(graph.one, entries[i * n + i]);
  return {
    young_moduli: vectorOf(d, modulus),
    shear_moduli: vectorOf(n - d, (k) => modulus(d + k)),
    poisson_ratios: matrixOf(d, d, (i, j) =>
      i === j ? graph.zero : graph.negate(graph.multiply(entries[j * n + i], modulus(i))),
    ),
  };
}

function constantsEntry(name: keyof ReturnType<typeof engineeringConstants>, summary: string): LibraryEntry {
  return {
    name,
    category: 'function',
    summary,
    parameters: [operand('C', 'A stiffness in Voigt form: 3 × 3 in the plane, or 6 × 6.')],
    example: `${name}(effective)`,
    apply: (call) => {
      const stiffness = call.tensor('C');
      if (!['3,3', '6,6'].includes(stiffness.shape.join())) throw mismatch(call.given('C'), 'a 3 × 3 or 6 × 6 matrix');
      return tensorValue(engineeringConstants(call.graph, stiffness)[name]);
    },
  };
}

export const effective: readonly LibraryEntry[] = [
  {
    name: 'effective',
    category: 'measure',
    summary:
      'The effective tensor of a multiscale method. Where it varies, give the point. In elasticity it is the Voigt ' +
      'matrix, in the order 11, 22, 12 or 11, 22, 33, 23, 13, 12, with engineering shear.',
    parameters: [
      { ...operand('x', 'The coordinates of a point.'), repeated: true, required: false },
      {
        name: 'term',
        summary: 'Which coefficient of the effective equation.',
        default: 'flux',
        type: { kind: 'choice', values: terms },
      },
    ],
    example: 'effective(0.5, 0.5)',
    bare: true,
    apply: (call) =>
      tensorOf(call, {
        point: call.all('x').length > 0 ? pointOf(call.evaluator, call.all('x'), call.span) : undefined,
        term: call.text('term') === 'flux' ? undefined : (call.text('term') as EffectiveTerm),
      }),
  },
  {
    name: 'voigt_bound',
    category: 'measure',
    summary: 'For `homogenize`: the mean of the tensor over the cell, which `effective` cannot exceed.',
    apply: (call) => tensorOf(call, { bound: 'voigt' }),
  },
  {
    name: 'reuss_bound',
    category: 'measure',
    summary: 'For `homogenize`: the harmonic mean of the tensor over the cell, which `effective` cannot fall below.',
    apply: (call) => tensorOf(call, { bound: 'reuss' }),
  },
  constantsEntry('young_moduli', "Young's moduli along the axes. In the plane, they are those of plane stress."),
  constantsEntry('shear_moduli', 'The shear moduli: 12 in the plane, and else 23, 13 and 12.'),
  constantsEntry(
    'poisson_ratios',
    "Poisson's ratios: the entry [i, j] is the contraction along j under a pull along i.",
  ),
];
