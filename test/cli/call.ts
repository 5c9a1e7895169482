/** The command, as a process. */
import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';

const bin = join(import.meta.dirname, '..', '..', 'bin', 'msc.js');

export function commandIn(cwd, env = {}) {
  const options = () => ({ cwd, env: { ...process.env, ...env } });
  const ended = (args, { status, stdout, stderr }) => ({
    status,
    stdout,
    stderr,
    json: args.includes('--json') && stdout ? JSON.parse(stdout) : undefined,
  });
  const msc = (...args) =>
    ended(args, spawnSync(process.execPath, [bin, ...args], { ...options(), encoding: 'utf8', maxBuffer: 1e9 }));
  msc.start = (...args) => {
    const child = spawn(process.execPath, [bin, ...args], options());
    const heard = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (heard[stream] += text));
    return {
      child,
      done: new Promise((resolve) =>
        child.on('close', (status) => resolve(ended(status === null ? [] : args, { status, ...heard }))),
      ),
    };
  };
  return msc;
}

/** All digits of all outputs. */
export function digitsOf({ status, stderr, json }) {
  if (status !== 0) throw new Error(`Status ${status}: ${stderr} ${JSON.stringify(json)}`);
  return json.runs.map(({ params, outputs }) => ({ params, outputs }));
}
