import { expect, test } from 'vitest';
import { applyFix, findingOf, findingsOf } from '../../support.js';

const harmonic = ({
  nu = '1',
  term = '- 2*E',
  f = '[y*(1 - y), 0]',
  sides = 'boundary all: tangential(E) = 0',
  mesh = 'simplex(8)',
  method = 'fem()',
  domain = 'box(0..1, 0..1)',
}) =>
  `scale eta = 1e-3  domain ${domain}  mesh ${mesh}  unknown E: vector  equation curl((${nu})*curl(E)) ${term} = ${f}  ${sides}  method ${method}`;
const inTime = ({ terms = '', lines = '', time = 'crank_nicolson(end = 1, step = 0.1)', method = 'fem()' }) =>
  `scale eta = 1e-3  domain box(0..1, 0..1)  mesh grid(4)  unknown E: vector  unknown H  equation dt(E) ${terms} - curl(H) = 0
  equation dt(H) + curl(E) = 0  boundary all: tangential(E) = 0  initial H = cos(pi*x)  ${lines}  time ${time}  method ${method}`;
const resonant = ({ power = 2, loss = '0.05i', k = 4, method = 'hmm()', mesh = 'simplex(32)', delta = 1e-3 }) =>
  `scale delta = ${delta}  domain box(0..1, 0..1)  mesh ${mesh}  unknown u  let k = ${k}
  coefficient a = if abs(frac(x/delta) - 0.5) < 0.25 and abs(frac(y/delta) - 0.5) < 0.25 then delta^${power}/(1 + ${loss}) else 1
  equation -div(a*grad(u)) - k^2*u = 0  boundary all: flux - 1i*k*u = 1  method ${method}`;
const helmholtz = (k, method, mesh = 'simplex(16)') => `domain box(0..1, 0..1)  mesh ${mesh}  unknown u
  equation -laplace(u) - ${k}^2*u = 1  boundary all: flux - ${k}i*u = 0  method ${method}`;
const polarized = (unknown, rate = 'dt(P)') =>
  inTime({ terms: `+ ${rate}`, lines: `unknown ${unknown}`, method: 'hmm(polarization = gradient)' });
const fast = '2 + sin(2*pi*x/eta)';
const coercive = { term: '+ E', sides: '', f: '[sin(pi*x), 0]' };

test.each([
  ['error resonance', harmonic({ term: '- 2*pi^2*E' })],
  ['warning resonance', harmonic({ term: '- 10*E' })],
  [
    'warning resonance',
    harmonic({ term: '- 1.45*E', domain: 'box(-1..1, -1..1) - box(0..1, -1..0)', mesh: 'simplex(16)' }),
  ],
  ['warning resonance', harmonic({ nu: fast, term: '- 17*E', method: 'hmm()' })],
  ['error singular', harmonic({ term: '' })],
  ['error coercivity', harmonic({ nu: 'x - 0.5' })],
  ['error coercivity', harmonic({ nu: '(x - 0.5)*(1 + 1i)' })],
  ['error coercivity', harmonic({ method: 'lod()' })],
  ['error coercivity', harmonic({ nu: fast, term: '- sin(2*pi*x/eta)*E', method: 'hmm()' })],
  ['error coercivity', inTime({ terms: '- E' })],
  ['error coercivity', inTime({ terms: '+ dt(P)', lines: 'unknown P: vector  equation dt(P) + P = -E' })],
  ['error coercivity', inTime({ terms: '+ dt(P)', lines: 'unknown P: vector  equation dtt(P) - dt(P) + P = E' })],
  ['error coercivity', resonant({ loss: '-0.05i' })],
  ['error method', resonant({ power: 1 })],
  ['error method', harmonic({ term: '- E*abs(E)' })],
  ['error method', harmonic({ sides: 'boundary all: E.x = 0' })],
  ['error method', harmonic({ nu: fast, term: '- (1 + 1i)*E', method: 'hmm()' })],
  ['error method', `${inTime({})} output modes = eigenvalues(2)`],
  ['error method', inTime({ method: 'lod()' })],
  ['error method', inTime({ terms: '+ H*[1, 0]' })],
  ['hint resonance', resonant({ k: 9, mesh: 'simplex(64)' })],
  ['warning cell', resonant({ delta: 1 / 7, k: 4, mesh: 'simplex(4)', method: 'hmm(degree = 3)' })],
  [
    'warning resolution',
    harmonic({ nu: fast, term: '- 400*E', method: 'hmm()', sides: 'boundary all: flux - 1i*tangential(E) = 0' }),
  ],
  ['warning resolution', helmholtz(40, 'lod(refine = 32)')],
  ['info method', harmonic({ nu: fast, method: 'hmm(memory = off)' })],
  ['info method', inTime({ terms: `+ (${fast})*E`, method: 'hmm(curl_cell = dual)' })],
  ['info method', inTime({ terms: `+ (${fast})*E`, method: 'hmm(polarization = gradient)' })],
  ['info method', resonant({ method: 'hmm(quadrature = 4)' })],
  ['info method', resonant({ method: 'lod(refine = 2, micro_layers = 3)' })],
  ['error value', helmholtz(4, 'lod(inspect = [2, 0])')],
])('%s in %s', async (kind, text) => {
  expect((await findingsOf(text)).map(({ severity, code }) => `${severity} ${code}`)).toEqual([kind]);
});

test.each([
  ['error method', harmonic({ sides: 'boundary all: E = 0' })],
  ['error method', harmonic({ method: 'fem(degree = 3)' })],
  ['error method', inTime({ method: 'fem(solver = cg)' })],
  ['error method', harmonic({ method: 'fd_hmm()' })],
  ['error method', harmonic({ nu: fast, method: 'hmm(coupling = dirichlet)' })],
  ['error method', harmonic({ ...coercive, method: 'lod()', mesh: 'grid(4)' })],
  ['error method', inTime({ time: 'rk4(end = 1, step = 0.1)' })],
  ['error cfl', inTime({ time: 'leapfrog(end = 1, step = 0.2)' })],
  ['warning cell', inTime({ terms: `+ (${fast})*E`, method: 'hmm(memory = off)' })],
  ['warning resolution', harmonic({ ...coercive, f: '[1, 1]', method: 'lod(source_correction = none)' })],
  ['hint resolution', harmonic({ ...coercive, method: 'lod(source_correction = boundary)' })],
  ['warning layers', harmonic({ ...coercive, method: 'lod(layers = 1)' })],
  ['warning layers', helmholtz(16, 'lod(layers = 1, refine = 8)')],
  ['error method', harmonic({ ...coercive, method: 'lod(layers = 2, projection = global)' })],
  ['error method', helmholtz(4, 'lod(layers = 2, correctors = global)')],
  ['error method', resonant({ method: 'lod(refine = 2, micro = simplex(6), micro_refine = 2)' })],
  ['error method', resonant({ method: 'lod(refine = 2, micro = simplex(2), micro_refine = 2)' })],
  ['error size', resonant({ method: 'lod(refine = 2, micro_refine = 32)' })],
  ['hint resolution', resonant({ k: 5, method: 'lod(refine = 2, micro = simplex(4), micro_refine = 2)' })],
  ['warning resolution', harmonic({ nu: fast, method: 'hmm(quadrature = 1)' })],
  ['error method', harmonic({ nu: fast, method: 'hmm(quadrature = 1)', mesh: 'grid(8)' })],
  ['warning cell', polarized(`P: vector  equation dt(P) + P = (${fast})*E`)],
  ['error method', polarized('P: vector  equation dt(P) + P = (if frac(x/eta) < 0.5 then 1 else 0)*E')],
  ['error method', polarized(`P  equation dt(P) + P = (${fast})*E.x`, '[dt(P), 0]')],
])('%s, with a fix that mends it, in %s', async (kind, text) => {
  const found = await findingOf(text);
  expect(`${found.severity} ${found.code}`).toBe(kind);
  expect(await findingsOf(applyFix(text, found.fixes[0]))).toEqual([]);
});

test.each([
  harmonic({}),
  harmonic({ nu: '1 + 2i*x', term: '- (10 + 1i)*E' }),
  harmonic({ sides: 'boundary all: cross(E, normal) = 0' }),
  inTime({}),
  resonant({}),
])('nothing is found in %s', async (text) => expect(await findingsOf(text)).toEqual([]));

test('a tangential condition needs a curl', async () => {
  const text =
    'domain box(0..1, 0..1)  mesh grid(2)  unknown u: vector  equation -laplace(u) = 0  boundary all: tangential(u) = 0';
  expect(await findingOf(text)).toMatchObject({ code: 'method', marked: 'tangential(u) = 0' });
});
