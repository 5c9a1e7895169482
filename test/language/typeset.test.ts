import { expect, test } from 'vitest';
import { parse } from '../../src/language/parse.js';
import { typesetEquality } from '../../src/language/typeset.js';

test.each([
  ['-div(a*grad(u)) = f', '−∇·(a∇u) = f'],
  ['rho*dtt(u) + r*dt(u) - laplace(u) = 0', 'ρ ∂²u/∂t² + r ∂u/∂t − Δu = 0'],
  ['-laplace(u) - k^2*u = sin(2*pi*x/eps)', '−Δu − k²u = sin(2πx/ε)'],
  ['-div(2*mu*sym(grad(u)) + lambda*div(u)*I) = [0, -1]', '−∇·(2μ sym(∇u) + λ(∇·u)I) = [0, −1]'],
  ['curl(curl(E)/mu) = 1i*omega*j', '∇×(∇×E/μ) = iωj'],
  ['dot(b, grad(u)) = abs(x)^(1/3)*2', 'b·∇u = (|x|^(1/3))·2'],
  ['a/b*c - (d - e) = 2*3', '(a/b)c − (d − e) = 2·3'],
  ['a/(b*c) = (-x)^2 - x^-1', 'a/(bc) = (−x)² − x⁻¹'],
  ['speed*u = A[1, 2]*k1*1e-9', 'speed u = A₁₂k₁·1×10⁻⁹'],
])('%s', (text, formula) => {
  const [{ left, right }] = parse(`equation ${text}`).spec.equations;
  expect(typesetEquality(left, right)).toBe(formula);
});
