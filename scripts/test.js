import { node, setUp } from './project.js';

const args = process.argv.slice(2);
const projects = args.some((arg) => arg.startsWith('--project')) ? [] : ['--project=shared', '--project=isolated'];
const tags = args.some((arg) => arg.startsWith('--tags-filter')) ? [] : ['--tags-filter=!slow'];
setUp();
node('node_modules/vitest/vitest.mjs', ['run', ...projects, ...tags, ...args]);
