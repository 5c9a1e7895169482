/** The figures are those of Abdulle and Nonnenmacher, 2011, or closed forms. */
import { describe, expect, test } from 'vitest';
import { doerflerMarking } from '../../solver/methods/hmm/adaptive/marking.js';
import { reportJson } from '../../src/runtime/json.js';
import { applyFix, beside, expectClose, findingsOf, outputsOf, resultOf, runsOf } from '../support.js';

const a1 = '64/(9*sqrt(17))*(sin(2*pi*x/eps) + 9/8)*(cos(2*pi*y/eps) + 9/8)';
const a2 = '400/(21*sqrt(41))*(sin(2*pi*x/eps) + 21/20)*(cos(2*pi*y/eps) + 21/20)';

const square = (
  options,
  { a = a1, mesh = 'simplex(4)', domain = 'box(0..1, 0..1)', sides = 'all: u = 0', f = '1' } = {},
) => `
scale eps = 1e-5
domain ${domain}
mesh ${mesh}
coefficient a = ${a}
unknown u
equation -div(a*grad(u)) = ${f}
boundary ${sides}
method hmm(${options})
`;

async function runOf(text, options = {}) {
  const result = await resultOf(text, { fields: true, ...options });
  expect(result.findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  return result.runs[0];
}

/** The error in the H¹ seminorm by the one-point rule, which is what the paper's tables hold. */
function centroidError({ meshes, fields: [{ mesh, frames }] }, known) {
  const [{ points, blocks }, u] = [meshes[mesh], frames[0]];
  let sum = 0;
  for (let k = 0, { vertices } = blocks[0]; k < vertices.length; k += 3) {
    const [p, q, r] = [...vertices.subarray(k, k + 3)].map((v) => [points[2 * v], points[2 * v + 1], u[v]]);
    const [e, f] = [q, r].map((corner) => corner.map((entry, i) => entry - p[i]));
    const det = e[0] * f[1] - e[1] * f[0];
    const [x, y] = [0, 1].map((i) => (p[i] + q[i] + r[i]) / 3);
    const h = 1e-4 * Math.sqrt(Math.abs(det));
    const dx = (e[2] * f[1] - f[2] * e[1]) / det - (known(x + h, y) - known(x - h, y)) / (2 * h);
    const dy = (f[2] * e[0] - e[2] * f[0]) / det - (known(x, y + h) - known(x, y - h)) / (2 * h);
    sum += (Math.abs(det) / 2) * (dx ** 2 + dy ** 2);
  }
  return Math.sqrt(sum);
}

function expectBetween(value, least, most) {
  expect(value).toBeGreaterThan(least);
  expect(value).toBeLessThan(most);
}

describe('a smooth solution (Table 1)', () => {
  const layers = { a: '2/3*(1 + x)*(1 + cos(2*pi*x/eps)^2)', sides: 'left, right: u = 0', f: '-1' };
  const known = (x) => (3 / (2 * Math.SQRT2)) * (x - Math.log2(1 + x));

  test.each([
    [0, 3.44e-2, 5.922e-2, 0.4147],
    [1, 1.31e-2, 2.757e-2, 0.2071],
    [2, 6.33e-3, 1.371e-2, 0.1045],
    [3, 3.11e-3, 6.832e-3, 0.05248],
    [4, 1.54e-3, 3.41e-3, 0.0263],
  ])('after %i uniform steps', async (steps, published, integrated, estimate) => {
    const run = await runOf(`${square(`micro = simplex(32), adapt = uniform(max_steps = ${steps})`, layers)}
      output error = h1(u - 3/(2*sqrt(2))*(x - log(1 + x)/log(2)))`);
    expect(run.stats.cells).toBe(32 * 4 ** steps);
    expectClose(centroidError(run, known), published, 0.03);
    expectClose(run.outputs[0].value, integrated, 0.03);
    expectClose(run.stats.estimate, estimate, 0.01);
  });

  test('with a fixed cell mesh the error stalls, and the estimate does not tell', async () => {
    const [fixed, growing] = await Promise.all(
      ['fixed', 'growing'].map((micro) =>
        runsOf(`${square(`micro = simplex(8), adapt = uniform(max_cells = n, micro = ${micro})`, { f: '2*pi^2*known' })}
          let known = sin(pi*x)*sin(pi*y)
          param n = 1
          sweep n in [2048, 8192]
          output error = h1(u - known)
          output estimate = adaptation(estimate)`),
      ),
    );
    expectClose(fixed[0].estimate / fixed[1].estimate, 2, 0.03);
    expect(fixed[0].error / fixed[1].error).toBeLessThan(1.15);
    expectClose(growing[0].error / growing[1].error, 2, 0.05);
  });
});

describe('the crack', () => {
  /** Four triangles at the tip, each cut into n², with the nodes of the slit doubled. */
  function crackMesh(n) {
    const corners = [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
      [1, 0],
    ];
    const [numbers, nodes, cells] = [new Map(), [], []];
    for (let q = 0; q < 4; q++) {
      const node = (i, j) => {
        const [x, y] = [0, 1].map((axis) => (i * corners[q][axis] + j * corners[q + 1][axis]) / n);
        const key = `${x} ${y} ${q === 3 && i === 0 && j > 0}`;
        if (!numbers.has(key)) numbers.set(key, nodes.push(`${nodes.length + 1} ${x} ${y} 0`));
        return numbers.get(key);
      };
      const add = (...vertices) => cells.push(`${cells.length + 1} 2 0 ${vertices.join(' ')}`);
      for (let i = 0; i < n; i++) {
        for (let j = 0; i + j < n; j++) {
          add(node(i, j + 1), node(i, j), node(i + 1, j));
          if (i + j < n - 1) add(node(i + 1, j), node(i + 1, j + 1), node(i, j + 1));
        }
      }
    }
    const section = (name, lines) => `$${name}\n${lines.length}\n${lines.join('\n')}\n$End${name}\n`;
    return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section('Nodes', nodes)}${section('Elements', cells)}`;
  }
  const known = (x, y) => Math.sqrt((Math.hypot(x, y) - x) / 2) - (x * x + y * y) / 4;
  const solved = (n, options) =>
    runOf(
      `scale eps = 1e-3
      domain gmsh("crack.msh")
      unknown u
      equation -div(${a1}*grad(u)) = 1
      boundary all: u = sqrt((abs([x, y]) - x)/2) - (x^2 + y^2)/4
      method hmm(${options})`,
      beside({ 'crack.msh': crackMesh(n) }),
    );

  test.each([
    [8, 8, 0.192],
    [16, 16, 0.136],
    [32, 24, 0.0967],
    [64, 32, 0.0685],
  ])('has the errors of Table 5 on uniform meshes: %i', async (n, m, published) => {
    const run = await solved(n, `micro = simplex(${m}), adapt = uniform(max_steps = 0)`);
    expect(run.stats.cells).toBe(4 * n * n);
    expectClose(centroidError(run, known), published, 0.03);
  });

  test.each([2138, 8310, 19360])('has the error of Table 4 with %i adapted cells', { tags: 'slow' }, async (cells) => {
    const run = await solved(8, `adapt = doerfler(max_cells = ${cells})`);
    const error = centroidError(run, known);
    expectBetween(run.stats.cells, 0.99 * cells, cells + 1);
    expectBetween(error * Math.sqrt(run.stats.cells), 1.4, 1.8);
    expectBetween(run.stats.estimate / error, 5, 7);
    // One for each of the meshes 8, 16, …, 64.
    expect(run.stats.cellProblems).toBeLessThanOrEqual(8);
  });
});

describe('the L-shape (Table 6)', () => {
  const shape = {
    domain: 'box(-1..1, -1..1) - box(0..1, -1..0)',
    mesh: 'simplex(8)',
    f: '0',
    sides: 'all: u = abs([x, y])^(2/3)*cos(2*atan2(-x - y, y - x)/3)',
  };
  const known = (x, y) => Math.hypot(x, y) ** (2 / 3) * Math.cos((2 * Math.atan2(-x - y, y - x)) / 3);

  test('starts at the published error', async () => {
    const run = await runOf(square('adapt = doerfler(max_steps = 0)', shape));
    expect(run.stats.cells).toBe(96);
    expectClose(centroidError(run, known), 0.143, 0.05);
  });

  test.each([1000, 26430])('has the optimal order at %i cells', { tags: 'slow' }, async (cells) => {
    const run = await runOf(square(`adapt = doerfler(max_cells = ${cells})`, shape));
    expectBetween(centroidError(run, known) * Math.sqrt(run.stats.cells), 0.8, 1.1);
  });

  test('is told to leave uniform refinement', async () => {
    const text = square('adapt = uniform(max_cells = 500)', shape);
    const [hint, ...others] = await findingsOf(text);
    expect([hint.severity, hint.message, others]).toEqual(['hint', expect.stringContaining('order 0.67'), []]);
    expect(await findingsOf(applyFix(text, hint.fixes[0]))).toEqual([]);
  });
});

describe('the cell problems', () => {
  test.each([
    [a1, [1.1159, 1.02425, 1.00601, 1.00151]],
    [a2, [1.3254, 1.06997, 1.01557, 1.00391]],
  ])('grow with the root of the refinement: %s', async (a, tensors) => {
    // In these steps √(H₀/H) is 1, 2 and 4; the last starts from 32.
    const cases = [
      [8, 0],
      [8, 2],
      [8, 4],
      [32, 2],
    ];
    for (const [k, [m, steps]] of cases.entries()) {
      const { tensor, micro } =
        await outputsOf(`${square(`micro = simplex(${m}), adapt = uniform(max_steps = ${steps})`, { a, mesh: 'simplex(2)' })}
        output tensor = effective(0.3, 0.4)
        output micro = adaptation(micro)`);
      expect(micro).toBe(8 * 2 ** k);
      expectClose(tensor[0][0], tensors[k], k === 0 ? 0.01 : 0.001);
    }
  });

  test.each([
    [4, 8],
    [32, 16],
    [128, 32],
  ])('start, on a mesh of %i across, at %i to a period', async (n, count) => {
    const { adaptation } = await runOf(
      square('adapt = doerfler(max_steps = 0)', { a: '2 + sin(2*pi*x/eps)', domain: 'box(0..1)', mesh: `grid(${n})` }),
    );
    expect(adaptation[0].micro).toBe(count);
  });

  test('are solved only for new macro cells', async () => {
    const a = '2 + (x + y/pi)/2*sin(2*pi*x/eps)^2 + cos(2*pi*y/eps)';
    const { adaptation } = await runOf(square('adapt = doerfler(max_cells = 150, max_micro = 16)', { a }));
    expect(adaptation[0].cellProblems).toBe(32);
    expect(adaptation.at(-1).micro).toBe(16);
    for (const [k, { cells, cellProblems }] of adaptation.slice(1).entries()) {
      // Each bisection adds one cell, and makes at most two new ones.
      const added = cells - adaptation[k].cells;
      expectBetween(cellProblems - adaptation[k].cellProblems, added, 2 * added + 1);
    }
  });

  test('give what they give without adapt, also for means and under Dirichlet coupling', async () => {
    const options = 'micro = grid(32), cell = 4*eps, coupling = dirichlet';
    const data = { a: '(1 + x)*(2 + sin(2*pi*x/eps))', f: '(1 + y)*sin(2*pi*x/eps)^2 - (2 + cos(2*pi*y/eps))*u' };
    const [plain, adapted] = await Promise.all(
      ['', ', adapt = doerfler(max_steps = 0)'].map((adapt) =>
        outputsOf(`${square(options + adapt, data)} output total = integral(u)`),
      ),
    );
    expectClose(adapted.total, plain.total);
  });

  test.each(['', 'adapt = doerfler(max_steps = 0),'])(
    'see the slow coordinates vary without collocation: %s',
    async (adapt) => {
      // In 1D the tensor is the harmonic mean over the cell, which starts at the phase 0.
      const [eps, steps] = [0.05, 1e5];
      const inverse = (s, slope) => (2 + Math.sin(2 * Math.PI * s)) / (1.5 + slope * eps * (s - 0.5));
      const mean = (slope) =>
        Array.from({ length: steps }, (_, k) => inverse((k + 0.5) / steps, slope) / steps).reduce((a, b) => a + b);
      for (const [collocation, slope] of [
        ['on', 0],
        ['off', 1],
      ]) {
        const { q, level } = await outputsOf(`scale eps = ${eps}  domain box(0..1)  mesh grid(1)  unknown u
        equation -div((1 + x)/(2 + sin(2*pi*x/eps))*grad(u)) = x*sin(2*pi*x/eps)
        boundary left: u = 0  boundary right: u = 1
        method hmm(${adapt} collocation = ${collocation}, micro = grid(32), micro_degree = 3)
        output q = effective(0.5)  output level = integral(flux, all)`);
        expectClose(q, 1 / mean(slope), 1e-7);
        expect(level).toBeCloseTo((slope * eps) / (2 * Math.PI), 7);
      }
    },
  );

  test('sample a random medium, and say when the mesh is finer than they are', async () => {
    const a = 'exp(random_field(length = 0.05, seed = 1)/2)';
    const options =
      'micro = grid(8), cell = 0.1, coupling = dirichlet, adapt = doerfler(max_cells = 300, max_micro = 16)';
    const { findings, runs } = await resultOf(square(options, { a }));
    expect(runs[0].stats.cellProblems).toBeGreaterThan(runs[0].stats.cells);
    expect(findings.map(({ message }) => message)).toContainEqual(
      expect.stringContaining('narrower than a cell problem'),
    );
  });
});

describe('the estimate', () => {
  const layered = '2 + sin(2*pi*x/eps)';

  test('is 0 where the elements hold the solution, whatever the conditions', async () => {
    // The effective tensor is diag(√3, 2), and u = x + y.
    const sides =
      'left: u = y  boundary right: flux = sqrt(3)  boundary bottom: flux = -2  boundary top: flux + u = 3 + x';
    const options = 'micro = grid(32), micro_degree = 3, adapt = doerfler(tolerance = 1e-6)';
    const { stats } = await runOf(square(options, { a: layered, sides, f: 'x + y - u' }));
    expect(stats.estimate).toBeLessThan(1e-6);
    expect(stats.refinements).toBe(0);
  });

  test('has the terms of its definition in 1D', async () => {
    // With a = 1 and f = 1 on n cells, each gives h³, each inner node h·h², and the free end h·(h/2)².
    const data = { a: '1', domain: 'box(0..1)', mesh: 'grid(4)', sides: 'left: u = 0' };
    const { stats } = await runOf(square('adapt = doerfler(max_steps = 0)', data));
    expectClose(stats.estimate, Math.sqrt((4 + 3 + 1 / 4) / 4 ** 3));
  });

  test.each([
    [
      '1D',
      1,
      `domain box(0..1) mesh grid(4) unknown u  let known = x^0.8 - x
      equation -div((${layered})*grad(u)) = -sqrt(3)*laplace(known)`,
      [100, 400],
    ],
    [
      'a disc',
      1 / 2,
      `domain disc([0, 0], 1) mesh delaunay(size = 0.4) unknown u  let known = 1 - x^2 - y^2
      equation -div(${a1}*grad(u)) = 4`,
      [500, 2000],
    ],
    [
      'elasticity',
      1 / 2,
      `domain box(0..1, 0..1) mesh simplex(4) unknown u: vector  let known = [1, x]*sin(pi*x)*sin(pi*y)
      equation -div(2*sym(grad(u)) + div(u)*I) = -div(2*sym(grad(known)) + div(known)*I)`,
      [500, 2000],
    ],
  ])('leads to the optimal order in %s', async (_, order, lines, budgets) => {
    const [coarse, fine] = await runsOf(`scale eps = 1e-5 param n = 1 sweep n in [${budgets}] ${lines}
      boundary all: u = 0
      method hmm(adapt = doerfler(max_cells = n))
      output error = h1(u - known)`);
    expectClose(Math.log(coarse.error / fine.error) / Math.log(4), order, 0.15);
  });

  test('stops bisecting at a jump in the boundary data, and says so', async () => {
    const data = { a: layered, f: '0', sides: 'all: u = 0  boundary top: u = 1' };
    const { findings, runs } = await resultOf(square('adapt = doerfler(max_cells = 2200, max_micro = 16)', data));
    expect(findings).toMatchObject([{ severity: 'warning', message: expect.stringContaining('not bisected again') }]);
    expectBetween(runs[0].stats.cells, 2150, 2201);
  });

  test('marks the fewest cells that hold the fraction', () => {
    const squares = Float64Array.of(1, 4, 0, 3, 2);
    expect([0.3, 0.4, 0.41, 1].map((fraction) => [...doerflerMarking(squares, fraction)])).toEqual([
      [1],
      [1],
      [1, 3],
      [1, 3, 4, 0],
    ]);
  });
});

describe('the history', () => {
  test('is in the outputs, the JSON and the fields', async () => {
    const text = `${square('adapt = doerfler(tolerance = 0.1)')}
      output first = adaptation(cells, 0)
      output steps = adaptation(steps)
      output before = adaptation(estimate, 1)`;
    const result = await resultOf(text, { fields: true });
    const [{ adaptation, outputs }] = reportJson('a.msc', text, result).runs;
    expect(outputs).toEqual({ first: 32, steps: adaptation.length - 1, before: adaptation[1].estimate });
    expect(adaptation.map(({ estimate }) => estimate <= 0.1).indexOf(true)).toBe(adaptation.length - 1);
    const [indicators] = result.runs[0].fields.find(({ name }) => name === 'indicator').frames;
    expectClose(Math.hypot(...indicators), adaptation.at(-1).estimate);
  });

  test('says when a limit came before the tolerance, or a step was not reached', async () => {
    const text = square('adapt = doerfler(tolerance = 1e-3, max_steps = 2)');
    expect((await resultOf(text)).findings).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('Raise max_steps') },
    ]);
    const { findings } = await resultOf(`${text} output late = adaptation(cells, 3)`);
    expect(findings).toContainEqual(
      expect.objectContaining({ severity: 'error', message: 'The loop ended at step 2.' }),
    );
  });

  test('serves a reference, and the fine view', async () => {
    const { gap, slope } =
      await outputsOf(`${square('adapt = doerfler(max_cells = 200)', { a: '2 + sin(2*pi*x/eps)', f: '0', sides: 'all: u = x' })}
      reference other = hmm(adapt = uniform(max_steps = 1), micro = simplex(64))
      output gap = l2(u - other)
      output slope = grad(fine(u))(0.3 + eps/4, 0.3)`);
    expect(gap).toBeLessThan(2e-3);
    // The flux √3 over the coefficient 3.
    expectClose(slope[0], 1 / Math.sqrt(3), 0.02);
  });
});

describe('checks', () => {
  test.each([
    ['error', 'adapt = doerfler(fraction = 1.5)', {}, '1.5'],
    ['error', 'adapt = doerfler(), degree = 2', {}, '2'],
    ['error', 'adapt = doerfler(), tensor = interpolated()', {}, 'interpolated()'],
    ['error', 'adapt = doerfler()', { mesh: 'grid(4)' }, 'grid(4)'],
    ['error', 'adapt = doerfler(max_cells = 10)', {}, '10'],
    ['error', 'adapt = doerfler(max_micro = 4)', {}, '4'],
    ['error', 'adapt = doerfler(), cell = eps/2', {}, 'eps/2'],
    ['warning', 'adapt = doerfler(), cell = 1.5*eps', {}, '1.5*eps'],
    ['warning', 'adapt = doerfler(micro = fixed)', {}, 'fixed'],
    ['warning', 'adapt = doerfler(max_micro = 12)', {}, '12'],
    ['warning', 'adapt = doerfler(), micro = simplex(6)', {}, 'simplex(6)'],
  ])('%s with a fix: %s %o', async (severity, options, data, marked) => {
    const text = square(options, data);
    const [first] = await findingsOf(text);
    expect(first).toMatchObject({ severity, marked });
    expect(await findingsOf(applyFix(text, first.fixes[0]))).toEqual([]);
  });

  test.each([
    [{ domain: 'box(0..1, 0..1, 0..1)' }, '1D and 2D'],
    [{ f: '1 - dt(u)  time backward_euler(end = 1, step = 0.1)' }, 'steady'],
    [{ sides: 'left, right: periodic  boundary top: u = 0' }, 'periodic'],
  ])('refuses %o', async (data, message) => {
    expect(await findingsOf(square('adapt = doerfler()', data))).toMatchObject([
      { severity: 'error', message: expect.stringContaining(message) },
    ]);
  });

  test('refuses other terms in the flux, and other macro solvers', async () => {
    const drifting = square('adapt = doerfler()').replace('a*grad(u)', 'a*grad(u) + [u, 0]');
    expect(await findingsOf(drifting)).toMatchObject([
      { severity: 'error', message: expect.stringContaining('under div') },
    ]);
    expect(await findingsOf(square('adapt = doerfler(), macro = mixed'))).toMatchObject([
      { severity: 'error', marked: 'mixed' },
    ]);
  });

  test('refuses the history where there is none', async () => {
    expect(await findingsOf(`${square('')} output n = adaptation(cells)`)).toMatchObject([
      { severity: 'error', marked: 'adaptation(cells)' },
    ]);
  });

  test('finds the jumps that the meshes miss', async () => {
    const of = async (a) =>
      (await findingsOf(square('adapt = doerfler()', { a }))).map(({ severity, code }) => `${severity} ${code}`);
    expect(await of(`(if x < 0.5 then 1 else 5)*${a1}`)).toEqual([]);
    expect(await of(`(if x < 0.4 then 1 else 5)*${a1}`)).toEqual(['warning cell']);
    expect(await of('if frac(x/eps) < 0.5 then 1 else 5')).toEqual(['hint cell']);
  });

  test.each([
    [`(if x < 0.4 then 1 else 5)*${a1}`, 'mesh simplex(5)', []],
    ['if frac(x/eps) < 0.3 then 1 else 5', 'micro = simplex(10)', [{ severity: 'hint', fixes: [] }]],
  ])('offers a grid that follows the jump of %s', async (a, line, left) => {
    const text = square('adapt = doerfler()', { a });
    const mended = applyFix(text, (await findingsOf(text))[0].fixes[0]);
    expect(mended).toContain(line);
    expect(await findingsOf(mended)).toMatchObject(left);
  });

  test('offers a larger Dirichlet cell at the same mesh width', async () => {
    const text = square('adapt = doerfler(), coupling = dirichlet, cell = 4*eps, micro = grid(32)');
    const [hint] = await findingsOf(text);
    expect(applyFix(text, hint.fixes[0])).toContain('cell = 8*eps, micro = grid(64, 64)');
  });
});
