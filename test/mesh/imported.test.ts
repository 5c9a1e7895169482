import { describe, expect, test } from 'vitest';
import { outline } from '../../solver/run/analyze.js';
import { boxMesh, gmshFile } from '../formats/gmsh-files.js';
import { beside, checked, expectClose, findingOf, findingsOf, outputsOf, runsOf, specOf } from '../support.js';

const on = (mesh) => beside({ 'a.msh': gmshFile(mesh) });
const spec = (lines, a = '1') => `domain gmsh("a.msh")
coefficient a = ${a}
unknown u
equation -div(a*grad(u)) = 0
${lines}`;
const ends = 'boundary west: u = 0\nboundary east: u = 1\n';
const mixed = boxMesh([2, 3, 3], 4);
const renamed = (...names) => ({ ...mixed, names: mixed.names.map(([d, tag], k) => [d, tag, names[k]]) });

describe('curved cells', () => {
  // These maps are quadratic, so cells of second order have their images exactly.
  const bent = ([x, y, z]) => [x + (x * y) / 2 - (x * x) / 4 + x / 4, y + (x * x) / 4, z];
  const sheared = ([x, y, z]) => [x + (y * y) / 2 + (z * z) / 3, y + (z * z) / 4, z];

  test.each([[[9]], [[16]], [[10, 9]], [[11]], [[17]], [[12]]])('of the types %j keep their shape', async (types) => {
    const isSolid = [11, 17, 12].includes(types[0]);
    for (const method of ['degree = 2', 'degree = 3', 'degree = 2, refine = 2']) {
      const point = sheared([0.99, 0.25, isSolid ? 0.75 : 0]).slice(0, isSolid ? 3 : 2);
      const lines = `boundary all: u = x - y\nmethod fem(${method})
        output volume = integral(1, hard)\noutput moment = integral(x)\noutput value = u(${point})`;
      const outputs = await outputsOf(spec(lines), on(boxMesh(types, 2, sheared)));
      expectClose(Object.values(outputs), [1 / 2, 1 / 2 + 1 / 6 + (isSolid ? 1 / 9 : 0), point[0] - point[1]], 1e-9);
    }
  });

  test('refinement at degree 1 closes in on the curves', async () => {
    // The Jacobian of the map is 5/4 + y/2 - x/2 - x²/4.
    const lines = `${ends}sweep r in [4, 8]\nmethod fem(refine = r)\noutput error = abs(integral(1) - (5/4 - 1/12))`;
    const [coarse, fine] = await runsOf(spec(lines), on(boxMesh([9, 10], 2, bent)));
    expect(Math.log2(coarse.error / fine.error)).toBeCloseTo(2, 1);
  });

  test('that turn inside out are refused only where they would be used', async () => {
    const files = on(boxMesh([9], 1, ([x, y]) => [x, x === 0.5 && y === 0 ? 0.9 : y, 0]));
    expect(await findingsOf(spec(ends), files)).toEqual([]);
    expect(await findingOf(spec(`${ends}method fem(degree = 2)`), files)).toMatchObject({ code: 'data', marked: '2' });
  });
});

test.each([1, 2, 3, 4])('degree %i has its order on distorted triangles and quadrilaterals', async (degree) => {
  const text = `domain gmsh("a.msh")
    let known = sin(2*x)*exp(y)
    unknown u
    equation -laplace(u) = -laplace(known)
    boundary all: u = known
    sweep r in [2, 4]
    method fem(degree = ${degree}, refine = r)
    output error = l2(u - known)`;
  const [coarse, fine] = await runsOf(
    text,
    on(boxMesh([2, 3, 3], 3, ([x, y]) => [x + (x * y) / 3, y - (x * x) / 5, 7])),
  );
  expect(Math.abs(Math.log2(coarse.error / fine.error) - degree - 1)).toBeLessThan(0.1);
});

test('regions hold in a reference, at points and under hmm', async () => {
  const lines = `${ends}scale eps = 1e-3
    method hmm(micro = grid(8))
    reference exact = hmm(micro = grid(16))
    output tensor = [effective(0.2, 0.5)[2, 2], effective(0.8, 0.5)[2, 2]]
    output values = [u(0.5, 0.3), exact(0.5, 0.3), a(0.9, 0.1)/a(0.1, 0.1)]`;
  const { tensor, values } = await outputsOf(spec(lines, '(if soft then 1 else 3)*(2 + sin(2*pi*x/eps))'), on(mixed));
  expectClose([tensor, values], [2, 6, 0.75, 0.75, 3], 1e-8);
});

test('named sides can be periodic', async () => {
  const text = `domain gmsh("a.msh")
    unknown u
    equation -laplace(u) + u = (1 + 4*pi^2)*sin(2*pi*x)
    boundary west, east: periodic
    method fem(degree = 4, refine = 2)
    output peak = u(0.25, 0.6)`;
  expectClose((await outputsOf(text, on(mixed))).peak, 1, 1e-5);
});

test('the step limit is that of the fastest region', async () => {
  const wave = (domain, step) => `${domain}
    unknown u
    equation dtt(u) - div((if hard then 100 else 1)*grad(u)) = 0
    boundary all: u = 0
    initial u = sin(pi*x)*sin(pi*y)
    method fem(mass = lumped)
    time leapfrog(end = 1, step = ${step})
    output value = u(0.25, 0.5)`;
  const [imported, drawn] = ['domain gmsh("a.msh")', 'domain box(0..1, 0..1) mesh grid(8) region hard = x > 0.5'];
  const files = on(boxMesh([3], 8));
  expect((await checked(wave(imported, 0.1), files)).findings).toMatchObject([{ code: 'cfl', severity: 'error' }]);
  expectClose((await outputsOf(wave(imported, 0.005), files)).value, (await outputsOf(wave(drawn, 0.005))).value, 1e-9);
});

describe('checks of a medium by regions', () => {
  const speck = boxMesh([2], 40);
  speck.elements.filter(({ type }) => type === 2)[1234].groups = [9];

  test.each([
    'if soft then 1 else if hard then 2 else 0',
    '(if soft then 1 else 0) + (if hard then x else 0)',
    'if hard then sqrt(x - 0.49) else 1/(0.51 - x)',
  ])('have nothing against %s', async (a) => expect(await findingsOf(spec(ends, a), on(mixed))).toEqual([]));

  test.each([
    ['if region_9 then -1 else 1', 'coercivity'],
    ['if region_9 then 0 else 1', 'coercivity'],
    ['if region_9 then x - 2 else 1', 'coercivity'],
    ['if soft then 1 else if hard then 2 else 0', 'coercivity'],
    ['if region_9 then sqrt(x - 2) else 1', 'value'],
  ])('find %s in a single cell', async (a, code) => {
    expect(await findingOf(spec(ends, a), on(speck))).toMatchObject({ code, severity: 'error' });
  });
});

describe('names', () => {
  test('that are reserved or no identifiers go in backticks, and a bare all stays the boundary', async () => {
    const lines = `boundary \`inner wall\`: u = 0
      output sizes = [integral(1, \`inner wall\`), integral(1, \`all\`), integral(1, all), integral(x, \`domain\`), integral(x, \`2nd-half\`)]`;
    const { sizes } = await outputsOf(spec(lines), on(renamed('inner wall', 'all', 'domain', '2nd-half')));
    expectClose(sizes, [1, 1, 4, 1 / 8, 3 / 8]);
  });

  test('of the library yield to groups where a place or a condition is needed', async () => {
    const lines = 'boundary x: u = 0\nboundary flux: flux = 2\noutput end = u(1, 0.5)\noutput size = integral(x, left)';
    const outputs = await outputsOf(spec(lines, 'if pi then pi else 1'), on(renamed('x', 'flux', 'left', 'pi')));
    expectClose(Object.values(outputs), [1 + 1 / Math.PI, 1 / 8]);
  });

  const extra = {
    ...mixed,
    names: [...mixed.names, [1, 5, 'joint'], [0, 6, 'tip'], [1, 8, 'gone'], [1, 1, 'twice'], [2, 1, 'twice']],
    elements: [...mixed.elements, { type: 1, nodes: [17, 617], groups: [5] }, { type: 15, nodes: [5], groups: [6] }],
  };

  test.each([
    ['joint', 'lies between cells'],
    ['tip', 'is a group of points'],
    ['gone', 'has no elements'],
    ['twice', 'side_1 or region_1'],
    ['wets', "Did you mean 'west'?"],
    ['top', 'The mesh has the sides west and east, and the regions soft and hard.'],
    ['soft', 'This is a region.'],
  ])('%s cannot take a boundary condition', async (name, message) => {
    const found = await findingOf(spec(`boundary ${name}: u = 0`), on(extra));
    expect([found.marked, found.severity]).toEqual([name, 'error']);
    expect(found.message).toContain(message);
  });

  test('reach the editor, from the head alone if the file is large', () => {
    const { files } = on(mixed);
    const text = specOf(spec(ends, 'if soft then 1 else 2'));
    expect(outline(text, files)).toMatchObject({ findings: [], sides: ['west', 'east'], regions: ['soft', 'hard'] });
    const all = ['west', 'east', 'soft', 'hard'];
    expect(outline(text, { ...files, limit: 10 })).toMatchObject({ findings: [], sides: all, regions: all });
  });
});

test('without groups, conditions name the sides', async () => {
  const elements = mixed.elements.filter(({ type }) => type !== 1).map((element) => ({ ...element, groups: [] }));
  const lines = `side west = x < 0.01\nside east = x > 0.99\n${ends}output value = u(0.3, 0.9)`;
  expectClose((await outputsOf(spec(lines), on({ ...mixed, names: [], elements }))).value, 0.3);
});

test('doubled nodes make a crack, which is pointed out', async () => {
  const mesh = boxMesh([3], 2);
  const [first] = mesh.elements;
  mesh.nodes.set(1, mesh.nodes.get(first.nodes[1]));
  first.nodes[1] = 1;
  const text = spec(`${ends}output length = integral(1, all)`);
  expect(await findingOf(text, on(mesh))).toMatchObject({ severity: 'info', data: { point: [0.5, 0] } });
  expectClose((await outputsOf(text, on(mesh))).length, 5);
});

describe('two pieces', () => {
  const pair = (shift, groups) => {
    const [one, other] = [boxMesh([2], 2), boxMesh([3], 2, ([x, y]) => [x + shift, y, 0])];
    const moved = other.elements.map((e) => ({ ...e, nodes: e.nodes.map((n) => n + 1), groups: groups ?? e.groups }));
    const nodes = new Map([...one.nodes, ...[...other.nodes].map(([tag, point]) => [tag + 1, point])]);
    return on({ ...one, nodes, elements: [...one.elements, ...moved] });
  };

  test('are solved if each is held', async () => {
    const { values } = await outputsOf(spec(`${ends}output values = [u(0.3, 0.5), u(2.6, 0.5)]`), pair(2));
    expectClose(values, [0.3, 0.6]);
  });

  test('are refused if one is not', async () => {
    expect(await findingOf(spec(ends), pair(2, []))).toMatchObject({ code: 'singular', data: { point: [2, 0] } });
  });

  test('draw a warning if they touch', async () => {
    expect(await findingOf(spec(ends), pair(1))).toMatchObject({ code: 'data', severity: 'warning' });
  });
});

test.each([
  [spec(`${ends}mesh grid(4)`), 'grid(4)', 'is its own mesh'],
  [spec(`${ends}reference exact = fem(mesh = grid(4))`), 'grid(4)', 'is its own mesh'],
  [spec(ends).replace('")', '") - disc([0, 0], 0.1)'), 'gmsh("a.msh")', 'cannot be part of a difference'],
  [spec(`${ends}output value = u(1.01, 0.5)`), 'u(1.01, 0.5)', 'outside the domain'],
])('what a Gmsh domain cannot do is refused (%#)', async (text, marked, message) => {
  const found = await findingOf(text, on(mixed));
  expect([found.marked, found.severity]).toEqual([marked, 'error']);
  expect(found.message).toContain(message);
});
