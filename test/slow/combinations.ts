/**
 * Each kind of equation, for any method and scheme, with a manufactured solution. That varies along x alone, so a laminate
 * across x acts as its harmonic mean. The methods that homogenize get the laminate, and the others its mean.
 */
const scalar = 'sin(2*x + 0.5)';
const diffusion = (u, a) => `-div(${a}*grad(${u}))`;
const elasticity = (u, a) => `-div(${a}*(2*sym(grad(${u})) + div(${u})*I))`;
const maxwell = (u, a) => `curl(${a}*curl(${u}))`;
const advection = (u, a) => `${diffusion(u, a)} + dot([1, 0.5], grad(${u}))`;
const quasilinear = (u, a) => `-div(${a}*(1 + ${u}^2)*grad(${u}))`;
const monotone = (u, a) => `-div((1 + 1/sqrt(1 + ${a}^2*dot(grad(${u}), grad(${u}))))*${a}*grad(${u}))`;
const solid = { shape: `[${scalar}, x^2/2]`, isVector: true };
const field = { shape: `[0, ${scalar}]`, isVector: true, hasCurl: true };
const after = (term, rest) => (u, a) => `${term.replaceAll('@', u)} + ${rest(u, a)}`;

export const equations = {
  Diffusion: { left: diffusion, effective: 1 },
  Advection: { left: advection },
  Helmholtz: { left: after('(2i - 4)*@', diffusion) },
  Elasticity: { left: elasticity, effective: 3, ...solid },
  'Maxwell, lossless': { left: after('-4*@', maxwell), effective: 1, ...field },
  'Maxwell, lossy': { left: after('(2i - 4)*@', maxwell), ...field },
  'Law in `u`': { left: quasilinear },
  'Law in `grad(u)`': { left: monotone },
  Heat: { left: after('dt(@)', diffusion), order: 1 },
  'Heat with advection': { left: after('dt(@)', advection), order: 1 },
  'Heat, varying in time': { left: (u, a) => `dt(${u}) + ${diffusion(u, `(1 + t)*${a}`)}`, order: 1 },
  Wave: { left: after('dtt(@)', diffusion), order: 2 },
  'Damped wave': { left: after('dtt(@) + dt(@)', diffusion), order: 2 },
  'Elastic wave': { left: after('dtt(@)', elasticity), order: 2, ...solid },
  'Maxwell, with `dtt`': { left: after('dtt(@)', maxwell), order: 2, ...field },
  'Maxwell, E and H': { left: (u) => `dt(${u})`, order: 1, isSystem: true, ...field },
  'Law with `dt`': { left: after('dt(@)', monotone), order: 1, step: 0.01 },
  'Law with `dtt`': { left: after('dtt(@)', quasilinear), order: 2 },
  Richards: { left: after('dt(@ + @^3/3)', quasilinear), order: 1 },
};

const square = 'domain box(0..1, 0..1) mesh simplex(12)';

export const methods = {
  fem: { call: 'fem()', lumps: true },
  hmm: { call: 'hmm(micro = simplex(8))', lumps: true, isFine: true },
  fd_hmm: {
    call: 'fd_hmm(coupling = periodic, cell = eps)',
    isExplicit: true,
    isFine: true,
    place: 'domain box(0..1, 0..1) mesh grid(6)',
  },
  hybrid: {
    call: 'hybrid(defect = spot, buffer = 1/6, fine = 1/64)',
    isFine: true,
    place: `${square} region spot = abs(x - 0.5) < 0.08 and abs(y - 0.5) < 0.08`,
  },
  lod: { call: 'lod(refine = 2, layers = 3)', lumps: true, place: 'domain box(0..1, 0..1) mesh simplex(8)' },
  energy_corrected: {
    call: 'energy_corrected()',
    place: 'domain box(0..1, 0..1) - box(0.5..1, 0..0.5) mesh simplex(12)',
  },
  cut: { call: 'cut()', place: 'domain implicit(abs([x, y] - [0.5, 0.5]) < 0.43, box(0..1, 0..1)) mesh simplex(16)' },
  homogenize: {
    call: 'homogenize(refine = 12)',
    isFine: true,
    isCell: true,
    place: 'domain box(0..eps, 0..eps) mesh simplex(2)',
  },
};

export function specFor(equation, method, scheme) {
  const { left, shape = scalar, order = 0, isVector, hasCurl, isSystem } = equation;
  const { isFine, isCell, place = hasCurl ? square.replace('simplex', 'grid') : square } = method;
  const call =
    scheme === 'damped4' && method.lumps
      ? method.call.replace('(', '(mass = lumped, ').replace(', )', ')')
      : method.call;
  // Left to itself, the scheme of first order would add as much to the error as the mesh.
  const length = equation.step ?? { localized: 0.01, backward_euler: method.isExplicit ? undefined : 0.001 }[scheme];
  const step = length ? `, step = ${length}` : '';
  // In a system the laminate is mu, whose harmonic mean is 1 all the same.
  const lines = [
    `scale eps = 1/8 ${place}`,
    `coefficient a = ${isFine ? '1/(1 + sin(2*pi*x/eps)/2)' : '1'}`,
    `let known = ${order > 0 ? '(1 + sin(4*t))*' : ''}${shape}`,
    `unknown u${isVector ? ': vector' : ''}`,
    isSystem
      ? `unknown H equation dt(u) - curl(H) = dt(known) - curl(cos(3*x)*t) equation dt(H)/a + curl(u) = cos(3*x) + curl(known)`
      : `equation ${left('u', 'a')} = ${left('known', '1')}`,
    hasCurl ? 'boundary all: tangential(u) = tangential(known)' : 'boundary all: u = known',
    order > 0 && `initial u = ${shape} time ${scheme}(end = 0.3${step})`,
    order > 1 && `initial dt(u) = 4*${shape}`,
    `method ${call}`,
    isCell
      ? `output error = abs(effective${hasCurl ? '' : '[1, 1]'}/${equation.effective ?? 1} - 1)`
      : 'output error = l2(u - known)/l2(known)',
  ];
  return lines.filter(Boolean).join('\n');
}
