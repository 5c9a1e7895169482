import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ResultStore } from '../../src/extension/result-store.js';
import { beside, poisson, resultOf } from '../support.js';

const source = 'file:///specs/größe.msc';

async function saved() {
  const { folder } = beside({});
  const text = `${poisson}param \`$array\` = 2 // größe\n`;
  const result = structuredClone(await resultOf(text, { fields: true }));
  const stored = {
    origin: { name: 'a.msc', text },
    result: { ...result, stability: { limit: Infinity, safeStep: NaN } },
    tuning: { tunables: [], set: {} },
  };
  const store = new ResultStore(folder);
  await store.save(source, stored);
  return {
    folder,
    store,
    stored,
    path: join(folder, readdirSync(folder)[0]),
    load: () => new ResultStore(folder).load(source),
  };
}

test('a result comes back whole in the next window', async () => {
  const { stored, load } = await saved();
  expect(await load()).toEqual(stored);
});

test('a file of version 1 opens', async () => {
  const { path, load } = await saved();
  const json = '{"origin":{"text":"x"},"result":{"a":{"$array":"Int32Array","from":0,"to":4},"b":{"$number":"NaN"}}}';
  const body = Buffer.from(`multiscale-result 1\n${json}\n\x07\x01\0\0`);
  writeFileSync(path, Buffer.concat([body, createHash('sha256').update(body).digest()]));
  expect(await load()).toEqual({ origin: { text: 'x' }, result: { a: Int32Array.of(263), b: NaN } });
});

test('one that is cut short or altered anywhere is damaged', async () => {
  const { path, load } = await saved();
  const whole = readFileSync(path);
  for (const at of [0, 5, 40, whole.length >> 1, whole.length - 40, whole.length - 1]) {
    for (const bytes of [whole.subarray(0, at), whole.map((byte, k) => (k === at ? byte ^ 1 : byte))]) {
      writeFileSync(path, bytes);
      expect(await load()).toBe('damaged');
    }
  }
});

test('one of a later version is told apart, and left as it is', async () => {
  const { folder, path } = await saved();
  writeFileSync(path, 'multiscale-result 2\nanything');
  const store = new ResultStore(folder);
  expect(await store.load(source)).toBe('newer');
  await store.clear();
  expect(readFileSync(path, 'utf8')).toContain('anything');
});

test('only the last result is kept, and none once the panel is closed', async () => {
  const { folder, store, stored, load } = await saved();
  void store.save('file:///b.msc', stored);
  await store.save('file:///c.msc', stored);
  expect([await load(), readdirSync(folder).length]).toEqual(['missing', 1]);
  await store.clear();
  expect(readdirSync(folder)).toEqual([]);
});
