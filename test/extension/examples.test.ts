import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { outline } from '../../solver/run/analyze.js';
import { exampleLayout, place } from '../../src/extension/start/copies.js';
import { readExample, readExamples } from '../../src/extension/start/examples.js';
import { galleryPage } from '../../src/extension/start/gallery-page.js';
import { filesAt } from '../../src/runtime/files.js';
import { beside, specOf } from '../support.js';

const folder = join(import.meta.dirname, '..', '..', 'examples');
const examples = [...readExamples(folder).values()].flat();
const copy = (home, name, busy = () => false) =>
  place(home, exampleLayout(folder, name, readExample(folder, name).inputs), busy)[0];

test('the gallery has every example once, with a title from its comment', () => {
  const files = readdirSync(folder).filter((file) => file.endsWith('.msc'));
  expect(examples.map(({ name }) => `${name}.msc`).sort()).toEqual(files.sort());
  expect(examples.filter(({ name, title }) => title === name || title.length < 8)).toEqual([]);
});

test.each([
  ['// A rod, 0.5 m\n// long. It cools.\nmethod hmm()', 'A rod, 0.5 m long', 'It cools.', 'Periodic composites'],
  [
    '// A drum: its modes.\r\n// Not method lod.\r\nequation dtt(u) = 0',
    'A drum',
    'Its modes. Not method lod.',
    'Waves',
  ],
  [
    '// After Li et al. 2012, "A title. More".\nmethod lod()',
    'After Li et al. 2012',
    '"A title. More".',
    'Rough media on a coarse mesh',
  ],
  ['unknown u // no heading', 'new', '', 'Diffusion and heat'],
])('%j is titled and grouped', (text, title, description, topic) => {
  expect(readExample(beside({ 'new.msc': text }).folder, 'new')).toMatchObject({ title, description, topic });
});

test('a comment stays text in the page', () => {
  const topics = readExamples(beside({ 'a.msc': '// <b>u</b> & `<i>`. Then <img src=x>.' }).folder);
  expect(galleryPage(topics, { origin: '', style: '', script: '' })).not.toMatch(/<(b|i|img)\b/);
});

test('a copy has all the files that its example reads', () => {
  const home = beside({}).folder;
  const reading = examples.filter(({ name }) => /^[^/]*"/m.test(readFileSync(join(folder, `${name}.msc`), 'utf8')));
  expect(reading.length).toBeGreaterThan(5);
  for (const { name } of reading) {
    const path = copy(home, name);
    const { findings } = outline(specOf(readFileSync(path, 'utf8')), filesAt({ folder: dirname(path) }));
    expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  }
});

test('an untouched copy is used again, and nothing of the user is replaced', () => {
  const home = beside({ 'wave.msc': 'mine', scan: 'a file', 'scan-2/data/fiber.png': 'my picture' }).folder;
  symlinkSync(join(home, 'nowhere'), join(home, 'wave-2.msc'));
  const copied = (...args) => relative(home, copy(home, ...args));
  expect([copied('wave'), copied('wave')]).toEqual(['wave-3.msc', 'wave-3.msc']);
  expect(copied('wave', (path) => path.endsWith('wave-3.msc'))).toBe('wave-4.msc');
  writeFileSync(join(home, 'wave-3.msc'), 'edited');
  expect(copied('wave')).toBe('wave-4.msc');
  expect(copied('scan')).toBe(join('scan-3', 'scan.msc'));
  const kept = ['wave.msc', 'wave-3.msc', 'scan', 'scan-2/data/fiber.png'];
  expect(kept.map((path) => readFileSync(join(home, path), 'utf8'))).toEqual([
    'mine',
    'edited',
    'a file',
    'my picture',
  ]);
  expect(existsSync(join(home, 'nowhere'))).toBe(false);
});
