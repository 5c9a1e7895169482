/** Puts files among the user's, and never replaces one. */
import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The contents of files, by their paths within a folder. */
export type Contents = ReadonlyMap<string, Uint8Array>;

/** `name`, and then `name-2` and so on. */
export function numbered(name: string, attempt: number): string {
  return attempt === 1 ? name : `${name}-${attempt}`;
}

function stateOf(path: string, bytes: Uint8Array): 'free' | 'same' | 'taken' {
  try {
    const status = lstatSync(path);
    return status.isFile() && status.size === bytes.length && readFileSync(path).equals(bytes) ? 'same' : 'taken';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'ENOENT' && code !== 'ENOTDIR') throw error;
    return code === 'ENOENT' ? 'free' : 'taken';
  }
}

/**
 * Writes the first layout that collides with nothing, and gives the paths of its files. A copy that is still as it was
 * made is used again, unless it is `busy`.
 */
export function place(
  folder: string,
  layout: (attempt: number) => Contents,
  busy: (path: string) => boolean,
): string[] {
  mkdirSync(folder, { recursive: true });
  for (let attempt = 1; ; attempt++) {
    const files = [...layout(attempt)].map(([relative, bytes]) => {
      const path = join(folder, relative);
      return { path, bytes, state: busy(path) ? 'taken' : stateOf(path, bytes) };
    });
    if (files.some(({ state }) => state === 'taken')) continue;
    for (const { path, bytes } of files.filter(({ state }) => state === 'free')) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytes, { flag: 'wx' });
    }
    return files.map(({ path }) => path);
  }
}

/** An example alone is one file. With data it gets a folder, so that its paths hold. The spec comes first. */
export function exampleLayout(from: string, name: string, inputs: readonly string[]): (attempt: number) => Contents {
  const read = (path: string): Uint8Array => readFileSync(join(from, path));
  const spec = `${name}.msc`;
  return (attempt) =>
    new Map(
      inputs.length === 0
        ? [[`${numbered(name, attempt)}.msc`, read(spec)]]
        : [spec, ...inputs].map((path) => [join(numbered(name, attempt), path), read(path)]),
    );
}
