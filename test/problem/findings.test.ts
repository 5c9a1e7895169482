import { describe, expect, test } from 'vitest';
import { applyFix, expectClose, findingOf, findingsOf, outputsOf, poisson, valueOf } from '../support.js';

describe('a mistake draws one finding, on the term at fault', () => {
  test.each([
    ['let a = 1 + [1, 2]', 'shape', '[1, 2]', /add a number and a vector/],
    ['let a = [1, 2]*[1, 2]', 'shape', '[1, 2]*[1, 2]', /dot\(/],
    ['let a = [[1, 2], [3]]', 'shape', '[3]', /other rows/],
    ['let a = sin([1, 2])', 'shape', '[1, 2]', /a number is needed/],
    ['let a = sin(1, 2)', 'shape', '2', /too many/],
    ['let a = [1, 2][3]', 'shape', '3', /from 1 to 2/],
    ['let a = if x then 1 else 2', 'shape', 'x', /condition/],
    ['let a = 2*(x < 1)', 'shape', '(x < 1)', /then 1 else 0/],
    ['let a = div(x)', 'shape', 'x', /vector of 2/],
    ['let a = pi(x + 1)', 'shape', 'pi(x + 1)', /To multiply/],
    ['let a = z', 'name', 'z', /2D/],
    ['let a = t', 'method', 't', /'time' line/],
    ['let a = b + 1 let b = 2*a', 'name', 'a', /itself/],
    ['let f(s) = f(s - 1)', 'name', 'f', /itself/],
    ['let f(s) = s*nowhere', 'name', 'nowhere', /not declared/],
    ['let a = 1 let a = 2', 'name', 'a', /already/],
    ['param x = 1', 'name', 'x', /cannot be redefined/],
    ['param p = 2 + sin(x)', 'value', 'x', /position/],
    ['scale eps = 0', 'value', '0', /positive/],
    ['output o = 2*u', 'shape', '2*u', /at a point/],
    ['output o = u(2, 0)', 'value', 'u(2, 0)', /outside/],
    ['output o = u(0.5)', 'shape', 'u(0.5)', /2 coordinates/],
    ['output o = integral(flux)', 'value', 'flux', /side/],
    ['output o = l2(laplace(u))', 'method', 'laplace(u)', /Second derivatives/],
    ['output o = effective', 'method', 'effective', /hmm/],
    ['output o = 1 let a = o', 'name', 'o', /is an output/],
    ['output o = 1 expect rate(o) = 2', 'method', 'rate(o)', /sweep/],
    ['boundary front: u = 1', 'name', 'front', /no side 'front'/],
    ['boundary left: u^2 = 1', 'method', 'u^2 = 1', /linear neither/],
    ['boundary left: grad(u).x = 1', 'method', 'grad(u).x = 1', /'flux'/],
    ['side s = left and y > 2 boundary s: u = 1', 'boundary', 's', /No part/],
    ['initial u = 1', 'method', 'initial u = 1', /steady/],
    ['time leapfrog(end = 1)', 'method', 'leapfrog(end = 1)', /nothing to step/],
    ['method fem(degree = 1.5)', 'value', '1.5', /whole/],
    ['method fem(2)', 'shape', '2', /labels/],
    ['method hmm()', 'method', 'hmm()', /cell = /],
    ['mesh grid(2)', 'method', 'mesh grid(2)', /already/],
    ['method fem(refine = 1e6)', 'size', '1e6', /unknowns/],
    ['sweep u in [1, 2]', 'name', 'u', /Only a param/],
  ])('%s', async (line, code, marked, message) => {
    const finding = await findingOf(poisson + line);
    expect(finding).toMatchObject({ code, marked, severity: 'error' });
    expect(finding.message).toMatch(message);
  });

  test.each([
    ['laplace(laplace(u)) = 1', 'laplace(laplace(u))'],
    ['-(1 + x)*laplace(u) = 1', '-(1 + x)*laplace(u)'],
  ])('the term that cannot be treated in %s', async (equation, marked) => {
    const finding = await findingOf(poisson.replace('-laplace(u) = 1', equation));
    expect(finding).toMatchObject({ code: 'method', marked });
    expect(finding.message).toContain('-div(a*grad(u))');
  });

  test('a source that is undefined on part of the domain', async () => {
    const finding = await findingOf(poisson.replace('= 1', '= 1 + 2*sqrt(x - 0.5)'));
    expect(finding).toMatchObject({ code: 'value', marked: 'sqrt(x - 0.5)' });
    expect(finding.data.point[0]).toBeLessThan(0.5);
  });

  test.each(['domain', 'mesh', 'unknown', 'equation'])('a spec without its %s', async (word) => {
    const findings = await findingsOf(poisson.replace(new RegExp(`^${word}.*$`, 'm'), ''));
    expect(findings.some(({ message }) => message.includes(`no '${word}' line`))).toBe(true);
  });
});

describe('an unknown name suggests the nearest, and the fix mends the spec', () => {
  test.each([
    ['param width = 1 let a = widht', 'width'],
    ['let a = sqr(2)', 'sqrt'],
    ['method fme()', 'fem'],
    ['method fem(sampel = center)', 'sample'],
    ['method fem(sample = centre)', 'center'],
    ['boundary rigth: u = 1', 'right'],
    ['output peak = maximum(u) expect paek > 0', 'peak'],
    ['param size = 2 sweep sise in [1, 2]', 'size'],
  ])('%s', async (line, suggestion) => {
    const finding = await findingOf(poisson + line);
    expect(finding.code).toBe('name');
    expect(finding.message).toContain(`Did you mean '${suggestion}'?`);
    expect(await findingsOf(applyFix(poisson + line, finding.fixes[0]))).toEqual([]);
  });
});

test("the user's names shadow the library, but not the values of options", async () => {
  const outputs = await outputsOf(`${poisson}
    let sin(s) = 2*s
    let center = 3
    let fem = 4
    let \`domain\` = 5
    method fem(sample = center)
    output mean = sin(center) + fem + \`domain\`
    output other = mean + mean(1)`);
  expect(outputs).toEqual({ mean: 15, other: 16 });
});

test('a place may be given in complex arithmetic', async () => {
  const lines = 'region near = abs(x + 1i*y) < 0.5';
  expectClose(
    await valueOf('integral(1, near)', lines),
    await valueOf('integral(1, near)', 'region near = x^2 + y^2 < 0.25'),
  );
  expect(await findingOf(`${poisson} region near = x < 2i`)).toMatchObject({ code: 'shape' });
});
