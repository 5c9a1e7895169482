import { node, setUp } from './project.js';

setUp();
node('node_modules/vitest/vitest.mjs', ['run', '--project=shared', '--project=isolated', ...process.argv.slice(2)]);
