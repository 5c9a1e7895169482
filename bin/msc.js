#!/usr/bin/env node
const { existsSync } = require('node:fs');
const { bundle, start } = require('./bundle.js');

const { needsRestart, restart } = require('./capped.js');

if (needsRestart()) restart();
else if (existsSync(bundle)) start();
else {
  console.error("msc: Multiscale is not built yet. Run 'npm ci' in its folder.");
  process.exitCode = 2;
}
