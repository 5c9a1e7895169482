import { describe, expect, test } from 'vitest';
import { Inspector } from '../../solver/run/inspect/inspector.js';
import { run } from '../../solver/run/run.js';
import { tunablesOf } from '../../solver/run/tunables.js';
import { FrameRelay } from '../../src/runtime/frame-relay.js';
import { expectClose, poisson, specOf } from '../support.js';

const { sin, cos, PI } = Math;

async function inspected(text) {
  let solved;
  const result = await run(specOf(text), { fields: true }, { onSolved: (last) => (solved = last) });
  expect(result.status).toBe('solved');
  const last = result.runs.at(-1);
  const inspector = new Inspector(solved, last);
  const ask = (question) => {
    const answer = inspector.answer({ frame: 0, ...question });
    const meshes = answer.meshes.map((mesh) => (typeof mesh === 'number' ? last.meshes[mesh] : mesh));
    return {
      ...answer,
      field: (name) =>
        samplesOf(
          answer.fields.find((field) => field.name === name),
          meshes,
        ),
    };
  };
  return { ask, offers: inspector.offers, last };
}

/** The places and values of a field. Cells stand by the mean of their vertices. */
function samplesOf({ mesh, location, frames: [frame], components: { length: m } }, meshes) {
  const { dimension: d, points, blocks } = meshes[mesh];
  const count = frame.length / m;
  const corners = location === 'cell' ? blocks[0].vertices.length / count : 1;
  const vertex = (k, i) => (location === 'cell' ? blocks[0].vertices[k * corners + i] : k);
  return Array.from({ length: count }, (_, k) => {
    const at = new Array(d).fill(0);
    for (let i = 0; i < corners; i++) for (let a = 0; a < d; a++) at[a] += points[d * vertex(k, i) + a] / corners;
    return { at, value: [...frame.subarray(k * m, (k + 1) * m)] };
  });
}

function errorOf(samples, formula, component = 0) {
  expect(samples.length).toBeGreaterThan(0);
  return samples.reduce((most, { at, value }) => Math.max(most, Math.abs(value[component] - formula(...at))), 0);
}

const laminate = (method, factor = '(1 + y)') => `
scale eps = 1e-4
domain box(0..1, 0..1)
mesh simplex(4)
coefficient a = ${factor}/(2 + sin(2*pi*x/eps))
unknown u
equation -div(a*grad(u)) = 0
boundary all: u = x
method ${method}
`;
const sharp = 'hmm(micro = grid(32, 2), micro_degree = 2)';

describe('the cell at a point of a laminate', () => {
  test('has the harmonic and arithmetic means, the medium there, and the corrector -cos(2πy)/4π', async () => {
    const { ask, offers } = await inspected(laminate(sharp));
    expect(offers.point).toBe('cell');
    const { cell, field } = ask({ kind: 'point', point: [0.3, 0.6] });
    expect(cell.size).toBe(1e-4);
    expectClose(
      cell.tensor,
      [
        [0.8, 0],
        [0, 1.6 / Math.sqrt(3)],
      ],
      1e-5,
    );
    expect(errorOf(field('medium'), (x) => 1.6 / (2 + sin(2 * PI * x)))).toBeLessThan(1e-12);
    expect(errorOf(field('corrector_x'), (x) => -cos(2 * PI * x) / (4 * PI))).toBeLessThan(1e-5);
    expect(errorOf(field('corrector_y'), () => 0)).toBeLessThan(1e-12);
  });

  test.each([
    'hmm(adapt = uniform(max_steps = 1, tolerance = 1e-9))',
    'hmm(macro = mixed)',
    'hybrid(defect = abs(x - 0.5) < 2*eps and abs(y - 0.5) < 2*eps)',
  ])('is there under %s', async (method) => {
    const { ask } = await inspected(laminate(method));
    expectClose(
      ask({ kind: 'point', point: [0.1, 0.2] }).cell.tensor,
      [
        [0.6, 0],
        [0, 1.2 / Math.sqrt(3)],
      ],
      0.02,
    );
  });

  test('in elasticity has a corrector for each strain, and the harmonic mean of λ + 2μ across the layers', async () => {
    const { ask } = await inspected(`
      scale eps = 1e-4
      domain box(0..1, 0..1)
      mesh simplex(2)
      coefficient mu = 1/(2 + sin(2*pi*x/eps))
      unknown u: vector
      equation -div(mu*(grad(u) + transpose(grad(u)))) = [0, 1]
      boundary all: u = [0, 0]
      method ${sharp}`);
    const { cell, fields, field } = ask({ kind: 'point', point: [0.5, 0.5] });
    expect(fields.slice(1, 4).map(({ name }) => name)).toEqual(['corrector_xx', 'corrector_yy', 'corrector_xy']);
    expectClose([cell.tensor[0][0], cell.tensor[2][2]], [1, 0.5], 1e-5);
    expect(errorOf(field('corrector_xx'), (x) => -cos(2 * PI * x) / (4 * PI))).toBeLessThan(1e-5);
  });

  test('is refused outside the domain', async () => {
    const { ask } = await inspected(laminate('hmm'));
    expect(() => ask({ kind: 'point', point: [2, 0.5] })).toThrow('outside the domain');
  });
});

describe('the fine view of a laminate', () => {
  const eps = 1e-4;
  const exact = (x) => x - (eps * cos((2 * PI * x) / eps)) / (4 * PI);

  test('in a window is the exact solution, with its gradient', async () => {
    const { ask } = await inspected(laminate(sharp, '1'));
    const { field } = ask({ kind: 'window', window: { lower: [0.3, 0.6], upper: [0.3 + 3 * eps, 0.6 + eps] } });
    expect(errorOf(field('fine(u)'), exact)).toBeLessThan(1e-4 * eps);
    expect(errorOf(field('grad(fine(u))'), (x) => 1 + sin((2 * PI * x) / eps) / 2)).toBeLessThan(2e-3);
  });

  test('is not drawn where it would alias', async () => {
    const { ask, offers } = await inspected(laminate('hmm'));
    const upper = [1.1 * offers.window.widest, eps];
    expect(() => ask({ kind: 'window', window: { lower: [0, 0], upper } })).toThrow('no such view');
  });

  test('on a slice in 3D', async () => {
    const { ask } = await inspected(
      laminate('hmm(micro = grid(32, 1, 1), micro_degree = 2)', '1').replace('0..1)', '0..1, 0..1)'),
    );
    const window = { lower: [0.3, 0.6, 0.5], upper: [0.3 + 2 * eps, 0.6 + eps, 0.5] };
    expect(errorOf(ask({ kind: 'window', window }).field('fine(u)'), exact)).toBeLessThan(1e-4 * eps);
  });

  test('follows the frame of a run in time', async () => {
    const { ask, last } = await inspected(`
      scale eps = 1e-4
      domain box(0..1)
      mesh grid(4)
      coefficient a = 1/(2 + sin(2*pi*x/eps))
      unknown u
      equation dt(u) - div(a*grad(u)) = x
      boundary all: u = t*x
      method hmm(micro = grid(32), micro_degree = 2)
      time backward_euler(end = 1, step = 0.25)`);
    expect(last.times[2]).toBe(0.5);
    const { field } = ask({ kind: 'window', frame: 2, window: { lower: [0.3], upper: [0.3 + 3 * eps] } });
    expect(errorOf(field('fine(u)'), (x) => exact(x) / 2)).toBeLessThan(1e-4 * eps);
  });
});

test('the basis function of lod is that of the nearest node, and vanishes outside its patch', async () => {
  const { ask, offers } = await inspected(
    `${poisson.replace('simplex(4)', 'grid(8)')}method lod(refine = 4, layers = 1)`,
  );
  expect(offers.point).toBe('basis');
  const { point, field, meshes } = ask({ kind: 'point', point: [0.27, 0.6] });
  expect(point).toEqual([0.25, 0.625]);
  expect(meshes[0]).toBe(0);
  const distance = ({ at: [x, y] }) => Math.max(Math.abs(x - 0.25), Math.abs(y - 0.625));
  const basis = field('basis function');
  expect(
    errorOf(
      basis.filter((sample) => distance(sample) >= 0.25),
      () => 0,
    ),
  ).toBe(0);
  expect(distance(basis.reduce((a, b) => (b.value[0] > a.value[0] ? b : a)))).toBe(0);
  const layers = field('patch').filter(({ value }) => !Number.isNaN(value[0]));
  expect([0, 1].map((layer) => layers.filter(({ value }) => value[0] === layer).length)).toEqual([4, 12]);
});

test('the difference to a reference is the error of interpolation, where nodal values are exact', async () => {
  const { last } = await inspected(`
    domain box(0..1)
    mesh grid(4)
    unknown u
    equation -laplace(u) = 2
    boundary all: u = 0
    reference exact = fem(degree = 2, refine = 4)
    reference same = fem()`);
  const [exact, same] = last.fields.filter(({ role }) => role === 'difference');
  expect([exact.name, same.name]).toEqual(['u − exact', 'u − same']);
  const error = (x) => -(x % 0.25) * (0.25 - (x % 0.25));
  expect(errorOf(samplesOf(exact, last.meshes), error)).toBeLessThan(1e-12);
  expect(errorOf(samplesOf(same, last.meshes), () => 0)).toBe(0);
});

test('each step of an adaptive run has its own mesh, and indicators that add up to its estimate', async () => {
  const text = laminate('hmm(adapt = uniform(max_steps = 2, tolerance = 1e-9))').replace('= 0', '= 1');
  const { ask, offers, last } = await inspected(text);
  expect(offers.steps).toBe(3);
  for (const step of [0, 1, 2]) {
    const indicators = ask({ kind: 'step', step }).field('indicator');
    expect(indicators).toHaveLength(32 * 4 ** step);
    expectClose(Math.hypot(...indicators.map(({ value }) => value[0])), last.adaptation[step].estimate);
  }
});

test('frames are passed on while the run goes on, each once and the mesh once', async () => {
  const passed = [];
  let [clock, hasEnded] = [0, false];
  const relay = new FrameRelay(
    (frames) => passed.push({ ...frames, hasEnded }),
    () => clock,
  );
  const text = `domain box(0..1)
    mesh grid(2)
    unknown u
    equation dt(u) - laplace(u) = 1
    time backward_euler(end = 1, step = 0.125)
    output middle = history(u(0.5))`;
  const onFrame = (...drawn) => ((clock += 150), relay.take(...drawn));
  await run(specOf(text), { fields: true }, { onFrame, onSolved: () => (hasEnded = true) });
  expect(passed.map(({ meshes, times, hasEnded }) => [meshes.length, times.length, hasEnded])).toEqual([
    [1, 3, false],
    [0, 2, false],
    [0, 2, false],
    [0, 2, false],
  ]);
  expectClose(
    passed.flatMap(({ fields }) => fields[0].frames.map((frame) => frame[1])),
    [0, 1, 2, 3, 4, 5, 6, 7, 8].map((k) => k / 8),
  );
  for (const { times, curves } of passed) {
    const [middle] = curves.fields;
    expect([middle.name, curves.meshes[middle.mesh].points.at(-1)]).toEqual(['middle', times.at(-1)]);
    expectClose([...middle.frames[0]], [...curves.meshes[middle.mesh].points]);
  }
});

test('params that are plain numbers can be tuned, and whole ones are told by how they are written', () => {
  const lines = `param n = 2^5\nparam k = 2.0\nscale eps = 1\nparam h = 1/n\nparam m = 1\nsweep m in [1, 2]\nparam v = [1, 2]`;
  expect(tunablesOf(specOf(poisson + lines))).toEqual([
    { name: 'n', value: 32, whole: true },
    { name: 'k', value: 2, whole: false },
    { name: 'eps', value: 1, whole: false },
  ]);
});
