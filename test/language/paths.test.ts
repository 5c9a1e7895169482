import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { beside } from '../support.js';
import { bundle, connect } from './client.js';

let client;
beforeAll(async () => void (client = await connect()));
afterAll(() => client.stop());

const specWith = (line) => `domain box(0..1, 0..1)
mesh grid(4)
${line}
unknown u
equation -div(a*grad(u)) = 1
boundary all: u = 0
`;

function openBeside(contents, line, by = client) {
  const { folder } = beside(contents);
  return { folder, file: by.open(specWith(line), pathToFileURL(join(folder, 'spec.msc')).href) };
}

test.each([
  ['data("‸")', ['z.csv', 'données 2/', 'notes.md']],
  ['data("‸', ['z.csv', 'données 2/', 'notes.md']],
  ['data("données 2/‸")', ['k.npy']],
  ['data("nowhere/‸")', []],
  ['data("z.csv", key = "‸")', []],
])('%s is completed from the disk', async (value, labels) => {
  const { file } = openBeside({ 'z.csv': '', 'notes.md': '', 'données 2/k.npy': '' }, `coefficient a = ${value}`);
  expect((await file.ask('completion')).items.map(({ label }) => label)).toEqual(labels);
});

test('a completed name replaces the one that the cursor is in', async () => {
  const { file } = openBeside({ 'd/new.csv': '' }, 'coefficient a = data("d/o‸ld.csv")');
  const [{ textEdit }] = (await file.ask('completion')).items;
  expect(file.edited([textEdit])).toContain('data("d/new.csv")');
});

test("the regions of a cell's mesh are completed after its name", async () => {
  const mesh = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 "fiber"\n$EndPhysicalNames
$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n$Elements\n1\n1 2 2 1 1 1 2 3\n$EndElements\n`;
  const { file } = openBeside({ 'c.msh': mesh }, 'let rve = gmsh("c.msh")  coefficient a = if rve.‸');
  expect((await file.ask('completion')).items.map(({ label }) => label)).toEqual(['fiber']);
});

test('a division opens no list', async () => {
  const { file } = openBeside({}, 'coefficient a = 1/‸');
  expect((await file.ask('completion', { context: { triggerKind: 2, triggerCharacter: '/' } })).items).toEqual([]);
});

test('a path is a link to its file', async () => {
  const { file, folder } = openBeside({ 'a b/é.csv': '1 2\n3 4' }, 'coefficient a = data("a b/é.csv") + data("gone")');
  const links = await file.ask('documentLink');
  expect(links.map(({ range, target }) => [file.cut(range), target])).toEqual([
    ['a b/é.csv', pathToFileURL(join(folder, 'a b/é.csv')).href],
  ]);
});

test.each(['let s‸can = data("k.csv")', 'let scan = da‸ta("k.csv")', 'let scan = data("k.‸csv")'])(
  'the hover in %s gives shape, range and phase fractions',
  async (line) => {
    const { file } = openBeside({ 'k.csv': '1,1,1,7\n1,1,1,7' }, `${line}\ncoefficient a = scan`);
    await expect
      .poll(async () => (await file.ask('hover'))?.contents.value.replaceAll('\\', ''), { timeout: 30_000 })
      .toContain('4 × 2 cells, from 1 to 7, with 1 on 75% and 7 on 25%');
  },
);

test('the findings follow a file as it is made, changed and removed', async () => {
  const { file, folder } = openBeside({}, 'coefficient a = data("k.csv")');
  await file.shows('data');
  writeFileSync(join(folder, 'k.csv'), '1 2\n3 -4\n');
  await file.shows('coercivity');
  writeFileSync(join(folder, 'k.csv'), '1 2\n3 4\n');
  await file.shows();
  rmSync(join(folder, 'k.csv'));
  await file.shows('data');
});

test('a file too large for the outline is still checked', async () => {
  const voxels = new Uint8Array(2500 * 2000).fill(1, 1);
  const { file } = openBeside(
    { 'k.raw': voxels },
    'coefficient ‸a = data("k.raw", shape = [2500, 2000], type = uint8)',
  );
  await file.shows('coercivity');
  expect((await file.ask('hover')).contents.value).toContain('2500 × 2000 cells');
});

test('no file is read or listed in a workspace that is not trusted', async () => {
  const restricted = await connect(bundle, { restricted: true });
  try {
    const { file } = openBeside({ 'k.csv': '1 2\n3 4' }, 'coefficient a = data("‸k.csv")', restricted);
    expect((await file.shows('data'))[0].message).toContain('trusted');
    expect((await file.ask('completion')).items).toEqual([]);
  } finally {
    restricted.stop();
  }
});
