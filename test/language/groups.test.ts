import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { boxMesh, gmshFile } from '../formats/gmsh-files.js';
import { beside } from '../support.js';
import { connect } from './client.js';

let client;
beforeAll(async () => void (client = await connect()));
afterAll(() => client.stop());

const mesh = boxMesh([2], 2);
const small = gmshFile({
  ...mesh,
  names: mesh.names.map(([d, tag], k) => [d, tag, ['left', 'far end', 'all', 'hard'][k]]),
});

function open(line, content = small) {
  const { folder } = beside({ 'a.msh': content });
  const text = `domain gmsh("a.msh")\nunknown u\nequation -laplace(u) + u = 1\n${line}`;
  return client.open(text, pathToFileURL(join(folder, 'spec.msc')).href);
}

const offered = async (file) => (await file.ask('completion')).items.map(({ textEdit }) => textEdit.newText);

test('completion offers the groups of a mesh as they must be typed', async () => {
  expect(await offered(open('boundary ‸'))).toEqual(['all', 'left', '`far end`']);
  expect(await offered(open('output m = mean(u, ‸)'))).toEqual(['all', 'left', '`far end`', '`all`', 'hard']);
  expect(await offered(open('let a = if ‸'))).toContain('hard');
});

test('a file too large for the server itself still has its names offered', async () => {
  const large = `${small}$Comments\n${'.'.repeat(5e6)}\n$EndComments\n`;
  expect(await offered(open('boundary ‸', large))).toContain('`far end`');
  await open('boundary `far end`: u = 0\nboundary nowhere: u = 1', large).shows('name');
});

test('hover tells a group from the side of a box', async () => {
  expect((await open('boundary le‸ft: u = 0').ask('hover')).contents.value).toMatch(/side.*physical group/);
});
