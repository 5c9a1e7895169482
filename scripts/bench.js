import { node, setUp } from './project.js';

setUp();
node('scripts/build.js', ['bench']);
node('dist/bench.cjs', process.argv.slice(2));
