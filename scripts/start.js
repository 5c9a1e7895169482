// From a fresh clone to a solved example and an extension to install. Nothing imported here needs a package.
import { node, setUp } from './project.js';
import { writeVsix } from './vsix.js';

const example = 'examples/composite.msc';

console.log('Building Multiscale.');
setUp();
console.log(`\nSolving ${example}.\n`);
node('bin/msc.js', ['run', example]);
writeVsix();
console.log(`
Wrote the VS Code extension, multiscale.vsix. Install it with

    code --install-extension multiscale.vsix

or with "Extensions: Install from VSIX..." in VS Code. Then open ${example} and click Run.
To try it without installing it: npm run editor`);
