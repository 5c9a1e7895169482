import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { preview } from '../../solver/run/preview/preview.js';
import { parse } from '../../src/language/parse.js';
import { filesAt } from '../../src/runtime/files.js';
import { beside, expectClose, specOf } from '../support.js';

function pictureOf(text, files?) {
  const { picture, findings } = preview(specOf(text), files);
  expect(findings).toEqual([]);
  return picture;
}

/** The length of a side, or the area of a region, in 2D. */
function measureOf({ points, facets, faces, sides, regions }, name) {
  const [side, region] = [sides, regions].map((parts) => parts.find((part) => part.name === name));
  const loop = (outlines, k) => [0, 1, 2, 3].map((i) => points.subarray(2 * outlines[4 * k + i]));
  const length = ([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const area = (p) =>
    Math.abs(p.reduce((sum, a, i) => sum + a[0] * p[(i + 1) % 4][1] - a[1] * p[(i + 1) % 4][0], 0)) / 2;
  return [...(side ?? region).members].reduce(
    (sum, k) => sum + (side ? length(loop(facets, k)) : area(loop(faces, k))),
    0,
  );
}

test('shows sides, regions and coefficients before there is an equation', () => {
  const { sketch, counts, media } = pictureOf(`
    domain box(0..2, 0..1)
    mesh grid(8, 4)
    side inlet = left and y < 0.5
    region core = x > 1.5
    coefficient b = 3
    coefficient a = x + 10*y`);
  expect(counts).toEqual({ cells: 32, vertices: 45 });
  expectClose(
    ['left', 'top', 'inlet', 'core'].map((name) => measureOf(sketch, name)),
    [1, 2, 0.5, 0.5],
  );
  const [facet] = sketch.sides.find(({ name }) => name === 'inlet').members;
  expectClose([...sketch.normals.subarray(2 * facet, 2 * facet + 2)], [-1, 0]);
  expect(media.fields.map(({ name }) => name)).toEqual(['a', 'b']);
  const [values] = media.fields[0].frames;
  expectClose(values.reduce((sum, value) => sum + value) / values.length, 6);
});

test('needs no mesh line', () => {
  const { sketch, meshed } = pictureOf('domain disc([0, 0], 1)\nside rim = y > 0');
  expect(meshed).toBe(false);
  expectClose(measureOf(sketch, 'rim'), Math.PI, 0.02);
  expect(pictureOf('domain box(0..1, 0..1, 0..1) - box(0..1/3, 0..1/3, 0..1)').sketch.dimension).toBe(3);
});

test.each([
  ['box(0..1, 0..1) - box(0..1/7, 0..1/7)', 'grid(70000)', 4 - 2 / 7],
  ['box(0..1, 0..1)', 'simplex(100000, 100)', 4],
])('draws a coarser mesh of %s for %s, and says so', (domain, mesh, length) => {
  const { sketch, notes, counts } = pictureOf(`domain ${domain}\nmesh ${mesh}`);
  expect(notes).toEqual([expect.stringContaining('A coarser one')]);
  expect(counts).toBeUndefined();
  expect(sketch.faces.length / 4).toBeLessThan(1e5);
  expectClose(
    sketch.sides.reduce((sum, { name }) => sum + measureOf(sketch, name), 0),
    length,
  );
});

test('shows a few periods of a medium that would alias', () => {
  const { media } = pictureOf('scale eps = 1e-5\ndomain box(0..1)\ncoefficient a = sin(2*pi*x/eps)');
  const [{ points }] = media.meshes;
  const [{ frames, caption }] = media.fields;
  expect(caption).toBe('8 periods around x = 0.5');
  expectClose(
    [...frames[0]],
    [...frames[0]].map((_, k) => Math.sin((Math.PI * (points[k] + points[k + 1])) / 1e-5)),
    1e-8,
  );
});

test.each([
  ['domain box(0..1, 0..1)\ncoefficient a = nothing', 'nothing'],
  ['domain disc([0, 0], 1)\nmesh grid(4)', 'grid(4)'],
])('gives no picture of %j, but the reason', (text, marked) => {
  const { picture, findings } = preview(specOf(text));
  expect(picture).toBeUndefined();
  expect(findings.map(({ span }) => text.slice(span.start, span.end))).toEqual([marked]);
});

test('is held by a hole in what it shows, and by no other', () => {
  const pictured = (line) => preview(parse(`domain box(0..1)\n${line}`).spec).picture !== undefined;
  expect(['coefficient a = 1 +', 'mesh grid(', 'unknown u\nequation -laplace(u) ='].map(pictured)).toEqual([
    false,
    false,
    true,
  ]);
});

test('reads no file of an untrusted workspace', () => {
  const { folder, files } = beside({ 'a.csv': '1,2\n3,4\n' });
  const text = 'domain box(0..1, 0..1)\ncoefficient a = data("a.csv")';
  expect(new Set(pictureOf(text, files).media.fields[0].frames[0])).toEqual(new Set([1, 2, 3, 4]));
  expect(preview(specOf(text), filesAt({ folder, restricted: true })).findings[0].message).toContain('trusted');
});

test.each(readdirSync('examples').filter((name) => name.endsWith('.msc')))('draws %s', (name) => {
  const { sketch } = pictureOf(readFileSync(`examples/${name}`, 'utf8'), filesAt({ folder: 'examples' }));
  expect(sketch.faces.length).toBeGreaterThan(0);
});
