import { deserialize, serialize } from 'node:v8';
import { expect, test } from 'vitest';
import { run } from '../../solver/run/run.js';
import { digest } from '../../src/runtime/cache/digest.js';
import { specOf } from '../support.js';

/** Saves at every step. It is left as a kill after so many states would leave it. */
function storeStoppedAfter(states) {
  const held = new Map();
  const written = [];
  return {
    interval: 0,
    digest,
    read: (key) => (held.has(key) ? deserialize(held.get(key)) : undefined),
    write: (entries) => entries.forEach(([key, value]) => written.push([key, serialize(value)])),
    remove(last) {
      const own = written.filter(([key]) => key === last);
      for (const [key, value] of written) held.set(key, value);
      held.set(last, own[Math.min(states, own.length) - 1][1]);
    },
  };
}

const square = 'domain box(0..1, 0..1) mesh grid(8) unknown u';
const rest = 'boundary left: u = t^3 boundary right: u = 0 output all = l2(u) output path = history(u(0.4, 0.5))';
const heat = `${square} equation dt(u) - 0.01*laplace(u) = cos(t) ${rest}`;
const wave = `${square} equation dtt(u) - laplace(u) = t*x ${rest} output energy = total_energy`;
const damped = wave.replace('dtt(u)', 'dtt(u) + 0.3*dt(u)');
const rough = (text) => `scale eps = 1/16 ${text.replace('laplace(u)', 'div((2 + x*sin(2*pi*x/eps))*grad(u))')}`;
const law = `${square} equation dt(u + u^3) - div((1 + u^2)*grad(u)) = 1 ${rest}`;
const roughLaw = `scale eps = 1e-3 domain box(0..1) mesh grid(8) unknown u equation dt(u) - div((1 + u^2)*(2 + sin(2*pi*x/eps))*grad(u)) = 1 boundary all: u = 0 output all = l2(u)`;
const maxwell = `domain box(0..1, 0..1) mesh simplex(4) unknown E: vector
  equation dtt(E) + curl(curl(E)) = [t*y, 0] boundary all: tangential(E) = 0 output all = l2(E)`;
const steps = 'end = 0.4, step = 0.01';

test.each([
  ...['bdf2', 'crank_nicolson', 'backward_euler', 'euler', 'rk4'].map((scheme) => [
    scheme,
    `${heat} time ${scheme}(${steps})`,
  ]),
  ...['bdf2', 'crank_nicolson', 'rk4', 'leapfrog', 'newmark', 'modified_equation'].map((scheme) => [
    `${scheme} for waves`,
    `${wave} time ${scheme}(${steps})`,
  ]),
  ['lumped leapfrog', `${wave} method fem(mass = lumped) time leapfrog(${steps})`],
  ['damped4', `${damped} method fem(mass = lumped) time damped4(${steps})`],
  ['localized', `${wave} time localized(${steps}, patches = 4)`],
  [
    'multigrid',
    `${heat.replace('grid(8)', 'grid(24)').replace('box(0..1, 0..1)', 'box(0..1, 0..1, 0..1)').replace('0.4, 0.5', '0.4, 0.5, 0.5')} time bdf2(end = 0.2, step = 0.01)`,
  ],
  ['hmm', `${rough(heat)} method hmm(micro = grid(4)) time bdf2(${steps})`],
  ['lod', `${rough(wave)} method lod(refine = 4, layers = 1) time leapfrog(${steps})`],
  ['a law with fixed steps', `${law} time crank_nicolson(${steps})`],
  ['a law with steps that adapt', `${law} time bdf2(end = 0.4)`],
  ['a law in cells', `${roughLaw} method hmm(micro = grid(8)) time backward_euler(${steps})`],
  [
    'a linearized law in cells',
    `${roughLaw} method hmm(micro = grid(8), nonlinear = linearized) time backward_euler(${steps})`,
  ],
  ['fd_hmm', `${roughLaw} method fd_hmm(micro = grid(8)) time euler(end = 0.04, step = 0.001)`],
  ['Maxwell', `${maxwell} time leapfrog(${steps})`],
])('%s goes on from a saved state with the same digits', async (_, text) => {
  const spec = specOf(text);
  const whole = await run(spec, { fields: true });
  expect(whole.findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  const kept = ({ runs: [{ outputs, times, fields }] }) => ({ outputs, times, fields: digest(fields) });
  for (const states of [1, 13]) {
    const store = storeStoppedAfter(states);
    expect(kept(await run(spec, { fields: true }, { store }))).toEqual(kept(whole));
    const resumed = await run(spec, { fields: true }, { store });
    expect(resumed.runs[0].stats.resumedAt).toBeGreaterThanOrEqual(states > 1 ? 1e-9 : 0);
    expect(kept(resumed)).toEqual(kept(whole));
  }
});
