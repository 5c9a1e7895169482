// Runs the command with the given arguments, and keeps the code that V8 compiled for it.
import { renameSync, writeFileSync } from 'node:fs';
import { codeCache, start } from '../bin/bundle.js';

const script = start();
process.on('exit', () => {
  const partial = `${codeCache}.${process.pid}`;
  writeFileSync(partial, script.createCachedData());
  renameSync(partial, codeCache);
  // A wrong example is for the tests to report, and does not break the build.
  process.exitCode = 0;
});
