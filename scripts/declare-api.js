// Writes the declarations of the API. Its two files import no other types, so they need no pass over the whole program.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import typescript from 'typescript';
import { root } from './project.js';

const folder = join(root, 'dist', 'types');
for (const name of ['api/index', 'runtime/report']) {
  const { outputText } = typescript.transpileDeclaration(readFileSync(join(root, 'src', `${name}.ts`), 'utf8'), {});
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, `${name}.d.ts`), outputText);
}
writeFileSync(join(folder, 'package.json'), '{ "type": "commonjs" }\n');
