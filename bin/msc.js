#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const bundle = join(import.meta.dirname, '..', 'dist', 'cli.cjs');
if (existsSync(bundle)) createRequire(import.meta.url)(bundle);
else {
  console.error("msc: Multiscale is not built yet. Run 'npm ci' in its folder.");
  process.exitCode = 2;
}
