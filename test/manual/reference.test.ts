import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { catalog } from '../../solver/run/catalog.js';
import { referencePage } from '../../src/manual/reference.js';

const page = readFileSync(join(import.meta.dirname, '..', '..', 'docs', 'reference.md'), 'utf8');

test('the reference is up to date (npm run reference)', () => {
  expect(page).toBe(referencePage(catalog));
});

test('it has every entry of the catalog', () => {
  const missing = catalog.entries.filter(({ name }) => !new RegExp(`(### |\\| \`)${name}\\b`).test(page));
  expect(missing).toEqual([]);
});
