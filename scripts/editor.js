// Opens the extension on examples/: in desktop VS Code where there is one, else (or with --browser) in code-server.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { installCodeServer, startCodeServer } from './code-server.js';
import { findProgram, hasDisplay } from './programs.js';
import { execute, root, setUp } from './project.js';
import { vsix, writeVsix } from './vsix.js';

const { values } = parseArgs({ options: { browser: { type: 'boolean' } } });
const examples = join(root, 'examples');
const desktop = findProgram([
  'code',
  'code-insiders',
  'codium',
  '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code',
]);

setUp();
if (desktop && hasDisplay() && !values.browser) {
  const args = ['--new-window', `--extensionDevelopmentPath=${root}`, examples, join(examples, 'composite.msc')];
  // On Windows the launcher is a batch file, which only a shell runs.
  if (process.platform === 'win32')
    execute([desktop, ...args].map((word) => `"${word}"`).join(' '), [], { shell: true });
  else execute(desktop, args);
} else {
  writeVsix();
  installCodeServer();
  // Loopback alone would let in every other user of the machine.
  const password = randomBytes(12).toString('hex');
  const { url } = await startCodeServer({ profile: join(root, '.editor', 'profile'), vsix, password });
  console.log(`
VS Code is running with Multiscale installed. Open this in a browser, pick an example and click Run:

    ${url}?${new URLSearchParams({ folder: examples })}
    Password: ${password}

Press Ctrl+C to stop it.`);
}
