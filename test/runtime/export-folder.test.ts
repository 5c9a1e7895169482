import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ExportFolder, signature } from '../../src/runtime/export/folder.js';
import { beside } from '../support.js';

function gathered(path, text) {
  const folder = new ExportFolder(path);
  for (const stem of ['a', 'b']) folder.top.write(stem, '.csv', [text]);
  const commit = () => {
    try {
      folder.commit([text], (files) => [JSON.stringify({ ...signature, files })]);
    } finally {
      folder.close();
    }
  };
  return { commit, stage: readdirSync(path).find((name) => name.startsWith('.')) };
}

test('if one file cannot take its place, the earlier export is put back', () => {
  const { folder } = beside({});
  gathered(folder, 'old').commit();
  const contents = () => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]);
  const before = contents();
  const { commit, stage } = gathered(folder, 'new');
  rmSync(join(folder, stage, 'new', 'b.csv'));
  expect(commit).toThrow('ENOENT');
  expect(contents()).toEqual(before);
});

test('what an ended process had gathered is removed, and what a running one has is not', () => {
  const { folder } = beside({});
  const { stage } = gathered(folder, 'under way');
  // No system gives a process so high a number.
  mkdirSync(join(folder, stage.replace(/\d+(?=-\w{6}$)/, String(2 ** 30))));
  gathered(folder, 'new').commit();
  expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([stage]);
});
