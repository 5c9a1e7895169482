import { join } from 'node:path';
import { expect, test } from 'vitest';
import { linksOf, read } from './pages.js';

const page = read('docs/papers.md');
const [table] = /^\| Paper .*\n(\|.*\n)+/m.exec(page);
const rows = table
  .trim()
  .split('\n')
  .slice(2)
  .map((row) => row.split('|').slice(1, -1));
const examplesIn = (text) => linksOf(text).filter((link) => link.endsWith('.msc'));

test('the page has 22 different papers', () => {
  expect(rows).toHaveLength(22);
  expect(new Set(rows.map(([paper]) => /"(.+)"/.exec(paper)[1])).size).toBe(22);
});

test.each(rows)('%s has a year, a page, an example and our figure', (paper, method, examples, ...figures) => {
  expect(paper.trim()).toMatch(/^\p{Lu}.+, ".+", (\d{4}|undated)$/u);
  expect(linksOf(method)).toEqual([expect.stringMatching(/\.md(#|$)/)]);
  expect(examplesIn(examples)).not.toEqual([]);
  expect(figures.at(-1)).toMatch(/\d/);
});

test.each([...new Set(examplesIn(page))])('%s is an example with an expectation', (link) => {
  expect(link).toMatch(/^\.\.\/examples\/[^/]+$/);
  expect(read(join('docs', link))).toMatch(/^expect /m);
});
