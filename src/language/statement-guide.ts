/** What syntax errors, completion and hover say of each statement. */
import type { statementWords } from '../../solver/problem/words.js';

export type StatementWord = (typeof statementWords)[number];

export interface Guide {
  /** Markdown. */
  readonly summary: string;
  readonly example: string;
  /** What follows the word, as a snippet. Absent where the library's names follow. */
  readonly snippet?: string;
}

export const statementGuide: Readonly<Record<StatementWord, Guide>> = {
  param: {
    summary: 'A constant that `--set` and `sweep` can override.',
    example: 'param n = 32',
    snippet: '${1:n} = ${2:32}',
  },
  scale: {
    summary: 'A `param` that gives the period or correlation length of the medium. A coordinate divided by it is fast.',
    example: 'scale eps = 1/64',
    snippet: '${1:eps} = ${2:1/64}',
  },
  let: { summary: 'Names an expression or a function.', example: 'let f = sin(pi*x)', snippet: '${1:f} = $0' },
  coefficient: {
    summary: 'Names a material law. It works like `let`, and is also plotted.',
    example: 'coefficient a = 2 + sin(2*pi*x/eps)',
    snippet: '${1:a} = $0',
  },
  domain: { summary: 'Where the problem is posed.', example: 'domain box(0..1, 0..1)' },
  region: {
    summary: 'Names the cells in which a condition holds. The name serves as a condition too.',
    example: 'region core = abs(x - 0.5) < 0.1',
    snippet: '${1:core} = $0',
  },
  side: {
    summary: 'Names a part of the boundary.',
    example: 'side inlet = left and y < 0.5',
    snippet: '${1:inlet} = $0',
  },
  mesh: {
    summary: 'How the domain is cut into cells. A multiscale method takes it as coarse.',
    example: 'mesh grid(32)',
  },
  unknown: {
    summary: 'The fields to solve for. A type after a colon covers all of them.',
    example: 'unknown u',
    snippet: '${1:u}',
  },
  equation: {
    summary: 'The differential equation as on paper, one for each unknown.',
    example: 'equation -div(a*grad(u)) = f',
    snippet: '${1:-div(a*grad(u))} = ${2:1}',
  },
  boundary: {
    summary: 'A condition on the listed sides. Sides without one have `flux = 0`.',
    example: 'boundary all: u = 0',
    snippet: '${1:all}: ${2:u} = ${3:0}',
  },
  initial: {
    summary: 'The value of an unknown, or of its `dt`, at time 0. Zero where left out.',
    example: 'initial u = sin(pi*x)',
    snippet: '${1:u} = $0',
  },
  method: { summary: 'How space is discretized; `fem()` where left out.', example: 'method fem()' },
  time: { summary: 'The scheme that steps an equation with `dt` or `dtt`.', example: 'time leapfrog(end = 1)' },
  reference: {
    summary: 'Solves the same problem a second way, and names that solution for use in outputs.',
    example: 'reference exact = fem(refine = 16)',
    snippet: '${1:exact} = $0',
  },
  output: {
    summary: 'A number, vector or matrix to report, taken at the end time.',
    example: 'output peak = maximum(u)',
    snippet: '${1:name} = $0',
  },
  sweep: {
    summary: 'Runs the problem once for each value. Several sweeps run every combination.',
    example: 'sweep n in [8, 16, 32]',
    snippet: '${1:n} in ${2:[8, 16, 32]}',
  },
  expect: {
    summary: 'Tests an output, an entry of one, or its `rate`. A run that misses it fails.',
    example: 'expect peak = 0.25 within 1%',
    snippet: '${1:name} = ${2:0} within ${3:1%}',
  },
};

export function isStatementWord(word: string): word is StatementWord {
  return Object.hasOwn(statementGuide, word);
}
