import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { mostArrayTasks, startSlurm } from '../../scripts/local-slurm.js';
import { commandIn, digitsOf } from '../cli/call.js';
import { beside } from '../support.js';

let slurm;
beforeAll(async () => void (slurm = await startSlurm()));
afterAll(() => slurm?.stop());

const problem = (n, a, method) => `param seed = 1
scale eps = 1/64
domain box(0..1, 0..1)
mesh grid(${n})
unknown u
equation -div((${a})*grad(u)) = 1
boundary all: u = 0
method ${method}
output middle = u(0.5, 0.5)
`;
const rough = '2 + x*y + sin(2*pi*x/eps)*cos(2*pi*y/eps)';
const sweep = (n, count) =>
  `${problem(n, 'random_checkerboard(size = 1/16, values = [1, 9], seed = seed)*data("k.csv")', 'fem()')}sweep seed in 1..${count}`;

/** Every path has signs that a shell or sbatch would take for its own. */
const odd = `it's "$(touch taken)" %j; größe`;

function place(text, env = {}) {
  const { folder } = beside({ [`${odd}/${odd}.msc`]: text, [`${odd}/k.csv`]: '1 2\n3 4\n' });
  const shared = join(folder, `shared ${odd}`);
  const msc = commandIn(folder, { ...slurm.env, ...env, MSC_CACHE_DIR: join(folder, 'cache') });
  const file = join(odd, `${odd}.msc`);
  const remote = ['run', file, '--json', '--no-cache', '--on=slurm', `--shared=${shared}`];
  const before = new Set(slurm.tasks('all'));
  const own = (states, format = '') =>
    slurm
      .tasks(states, `%i ${format}`)
      .map((line) => line.split(' '))
      .filter(([id]) => !before.has(id));
  const until = (holds) => vi.waitUntil(holds, { timeout: 60_000, interval: 50 });
  return {
    folder,
    shared,
    msc,
    file,
    remote,
    own,
    until,
    local: () => digitsOf(msc('run', file, '--json', '--no-cache')),
  };
}

test('a sweep gives the local digits, in arrays that fit, with the resources that were asked for', () => {
  const { folder, shared, msc, remote, own, local } = place(sweep(16, 7));
  const ended = msc(...remote, '--partition=other', '--account=lab', '--time=7', '--mem=900M');
  expect(digitsOf(ended)).toEqual(local());
  expect(ended.json.statistics[0].count).toBe(7);
  const tasks = own('all', '%K %P %a %l %m');
  expect(tasks.map(([, , ...resources]) => resources)).toEqual(Array(7).fill(['other', 'lab', '7:00', '900M']));
  expect(Math.max(...tasks.map(([, index]) => index))).toBe(mostArrayTasks - 1);
  expect(readdirSync(shared)).toEqual([]);
  expect(readdirSync(folder, { recursive: true }).filter((path) => /(^|\/)taken$/.test(path))).toEqual([]);
});

test.each([
  ['lod', problem(8, rough, 'lod(refine = 16, layers = 2)')],
  ['lod with moments', problem(4, rough, 'lod(refine = 16, layers = 1, moments = 1)')],
  ['hmm', problem(48, rough, 'hmm(micro = grid(16))')],
])('the shards of %s give the local digits', (_, text) => {
  const { msc, remote, own, local } = place(text);
  expect(digitsOf(msc(...remote, '--tasks=3'))).toEqual(local());
  expect(own('all').length).toBeGreaterThanOrEqual(3);
});

/** The first task to have an answer names itself and stops with that half written, so it cannot outrun its cancellation. */
const hold = `const fs = require('node:fs');
const [rename, { SLURM_ARRAY_JOB_ID: job, SLURM_ARRAY_TASK_ID: task }] = [fs.renameSync, process.env];
fs.renameSync = (from, to) => {
  try {
    if (job && /answer-\\d+$/.test(to)) {
      fs.writeFileSync(__filename + '.held', job + '_' + task, { flag: 'wx' });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    }
  } catch {}
  rename(from, to);
};`;

test.each([
  ['a sweep', sweep(64, 3)],
  ['a sharded lod', problem(24, rough, 'lod(refine = 24, layers = 3)')],
])('%s gives the local digits when a task is canceled midway', async (_, text) => {
  const script = join(beside({ 'hold.cjs': hold }).folder, 'hold.cjs');
  const { msc, remote, own, until, local } = place(text, { NODE_OPTIONS: `--require ${JSON.stringify(script)}` });
  const { done } = msc.start(...remote, '--tasks=3');
  const victim = await until(() => existsSync(`${script}.held`) && readFileSync(`${script}.held`, 'utf8'));
  slurm.call('scancel', victim);
  expect(digitsOf(await done)).toEqual(local());
  expect(own('CANCELLED').map(([id]) => id)).toContain(victim);
  expect(own('all')).toHaveLength(4);
});

test('a run is left, by request or by a kill, and rejoined without a second submission', async () => {
  const { msc, remote, own, until, local } = place(sweep(16, 3));
  const held = [...remote, '--partition=held'];
  expect(msc(...held, '--detach')).toMatchObject({ status: 0, json: { detached: true } });
  const { child, done } = msc.start(...held);
  setTimeout(() => child.kill('SIGKILL'), 2000);
  await done;
  expect(own('PENDING')).toHaveLength(3);
  slurm.call('scontrol', 'update', 'PartitionName=held', 'State=UP');
  await until(() => own('COMPLETED').length === 3);
  slurm.call('scontrol', 'update', 'PartitionName=held', 'State=DOWN');
  expect(digitsOf(msc(...held))).toEqual(local());
  expect(own('all')).toHaveLength(3);
});

test('`msc cancel` ends the jobs of its spec alone, and the run that waits for them', async () => {
  const other = place(sweep(16, 2));
  other.msc(...other.remote, '--partition=held', '--detach');
  const { shared, msc, file, remote, own, until } = place(sweep(16, 3));
  const { done } = msc.start(...remote, '--partition=held');
  await until(() => own('PENDING').length === 3);
  expect(msc('cancel', file, `--shared=${shared}`, '--json').json.canceled).toBe(3);
  expect(await done).toMatchObject({ status: 3, json: { error: 'The jobs were canceled.' } });
  expect(slurm.tasks('PENDING')).toHaveLength(2);
  expect(other.msc('cancel', other.file, `--shared=${other.shared}`).stdout).toBe('Canceled 2 tasks.\n');
});

test('a task that is lost three times fails its run alone', async () => {
  // The first run takes many minutes, so it cannot end before it is canceled.
  const { msc, remote, own, until } = place(
    `${sweep(16, 2).replace('equation', 'equation dtt(u)')} time leapfrog(end = if seed > 1 then 0.1 else 1e6)`,
  );
  const { done } = msc.start(...remote);
  await until(() => own('COMPLETED').length === 1);
  for (let k = 0; k < 3; k++) {
    slurm.call('scancel', (await until(() => own('RUNNING')[0]))[0]);
    await until(() => own('CANCELLED').length > k);
  }
  const { status, json } = await done;
  expect([status, json.runs.map(({ params }) => params.seed)]).toEqual([3, [2]]);
  expect(json.diagnostics[0].message).toContain('lost 3 times, last as CANCELLED');
});

test("the cluster's refusal is passed on, and a wrong spec is never submitted", () => {
  const { msc, remote } = place(sweep(16, 2));
  expect(msc(...remote, '--partition=none')).toMatchObject({
    status: 3,
    json: { error: expect.stringContaining('partition') },
  });
  const wrong = place(problem(8, 'x - 0.5', 'fem()'));
  expect(wrong.msc(...wrong.remote).status).toBe(1);
  expect([wrong.own('all'), existsSync(wrong.shared)]).toEqual([[], false]);
});
