#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { bundle, start } from './bundle.js';

if (existsSync(bundle)) start();
else {
  console.error("msc: Multiscale is not built yet. Run 'npm ci' in its folder.");
  process.exitCode = 2;
}
