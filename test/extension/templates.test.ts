import { encode } from 'fast-png';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { templates } from '../../src/extension/start/templates.js';
import { filesAt } from '../../src/runtime/files.js';
import { surveyRaster } from '../../src/runtime/survey.js';
import { beside, resultOf } from '../support.js';

const root = join(import.meta.dirname, '..', '..');
const snippets = JSON.parse(readFileSync(join(root, 'syntaxes', 'snippets.json'), 'utf8'));
const filled = (body) => body.replace(/\\(.)|\$\{\d:([^}]*)\}|\$0/g, '$1$2');

async function solved(template, folder, path) {
  const body = template.snippet
    ? snippets[template.snippet].body.join('\n')
    : template.body(path, template.surveyed ? surveyRaster(join(folder, path)) : undefined);
  expect(body).toContain('${1:');
  const { status, findings, runs } = await resultOf(filled(body), { files: filesAt({ folder }) });
  expect(findings.filter(({ severity }) => severity === 'error' || severity === 'warning')).toEqual([]);
  expect(status).toBe('solved');
  return runs[0].outputs[0].value;
}

test.each(templates)('the template $id runs at once with no warning', async (template) => {
  expect(await solved(template, join(root, 'examples'), template.sample)).toBeDefined();
});

// Layers in series: the flow is the height times the harmonic mean.
test.each([
  ['positive values as they are', '1 4\n1 4\n', 1.6],
  ['a few labels as phases', '0,7,0,7\n0,7,0,7\n', 0.5 * (2 / 1.1)],
  ['any other values from 1 to 10', '-3,-2,-1,0,1,2,3,4,5,6\n'.repeat(3), (0.3 * 10) / (7381 / 2520)],
  ['a list as a rod', '1\n4\n', 1.6],
  ['one value', '0,0,0\n0,0,0\n0,0,0\n', 1],
])('the data template takes %s', async (_, contents, flow) => {
  const name = 'soil $1 {a}.csv';
  const template = templates.find(({ id }) => id === 'data');
  expect(await solved(template, beside({ [name]: contents }).folder, name)).toBeCloseTo(flow, 8);
});

test('a color picture draws one finding, and runs once it is given a channel', async () => {
  const data = Uint8Array.from({ length: 12 }, (_, k) => (k % 3 === 0 ? 255 : 0));
  const options = beside({ 'red.png': encode({ width: 2, height: 2, channels: 3, data }) });
  expect(() => surveyRaster(join(options.folder, 'red.png'))).toThrow(/channel/);
  const text = filled(templates.find(({ id }) => id === 'data').body('red.png'));
  expect((await resultOf(text, options)).findings).toMatchObject([{ code: 'data' }]);
  const { runs } = await resultOf(text.replace('.png"', '.png", channel = red'), options);
  expect(runs[0].outputs[0].value).toBeCloseTo(10, 8);
});
