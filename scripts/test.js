import { node, setUp } from './project.js';

setUp();
node('node_modules/vitest/vitest.mjs', ['run', ...process.argv.slice(2)]);
