import { node, setUp } from './project.js';

const args = process.argv.slice(2);
const projects = args.some((arg) => arg.startsWith('--project')) ? [] : ['--project=shared', '--project=isolated'];
setUp();
node('node_modules/vitest/vitest.mjs', ['run', ...projects, ...args]);
