/** Slurm's commands, as their manual pages of version 22.05 have them. No shell is involved. */
import { execFile } from 'node:child_process';

/** The cluster could not be asked, or it refused. */
export class ClusterError extends Error {}

/** They pass through to `sbatch`. */
export interface Resources {
  readonly partition?: string;
  readonly account?: string;
  readonly time?: string;
  readonly memory?: string;
  /** For each task. */
  readonly cpus?: number;
}

export interface Queued {
  readonly job: string;
  /** 0 for a job that is no array. */
  readonly index: number;
  readonly name: string;
  readonly state: string;
  readonly hasEnded: boolean;
}

/** Any other state may still lead to a result. */
const endStates = [
  'BOOT_FAIL',
  'CANCELLED',
  'COMPLETED',
  'DEADLINE',
  'FAILED',
  'NODE_FAIL',
  'OUT_OF_MEMORY',
  'PREEMPTED',
  'REVOKED',
  'TIMEOUT',
];

/** These would filter the jobs, ask questions or make `sbatch` wait. */
const disturbing = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ARRAY_INX)$)/;

function call(program: string, args: readonly string[]): Promise<string> {
  // The editor's own executable acts as Node only if it is told to.
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !disturbing.test(name))),
    ELECTRON_RUN_AS_NODE: '1',
  };
  return new Promise((resolve, reject) =>
    execFile(program, args, { env, maxBuffer: 1 << 28, timeout: 300_000 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const missing = `There is no '${program}' here. Run this on a machine that can submit to the cluster.`;
      reject(new ClusterError(error.code === 'ENOENT' ? missing : stderr.trim() || error.message));
    }),
  );
}

/** The most tasks in one array; 0 where the cluster allows no arrays. */
export async function arrayLimit(): Promise<number> {
  const config = await call('scontrol', ['show', 'config']);
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /\bmax_array_tasks=(\d+)/].map((pattern) =>
    Number(pattern.exec(config)?.[1] ?? Infinity),
  );
  return Math.min(...limits) < Infinity ? Math.min(...limits) : 1001;
}

/** The tasks of this user whose names start so, with those that ended in the last minutes. */
export async function queued(prefix: string): Promise<Queued[]> {
  const lines = await call('squeue', [
    '--me',
    '--all',
    '--array',
    '--noheader',
    '--states=all',
    '--format=%F %K %T %j',
  ]);
  return lines.split('\n').flatMap((line) => {
    const [job, index, state, name] = line.trim().split(' ');
    return name?.startsWith(prefix)
      ? { job, index: Number(index) || 0, name, state, hasEnded: endStates.includes(state) }
      : [];
  });
}

/** `command` is a script and its arguments. Without `tasks` the job is no array. */
export async function submit(
  name: string,
  tasks: number | undefined,
  resources: Resources,
  folder: string,
  command: readonly string[],
): Promise<void> {
  const { partition, account, time, memory, cpus = 1 } = resources;
  // A pattern for the output would take a '%' in a path for its own, so the script keeps its log itself.
  const options = {
    'job-name': name,
    array: tasks && `0-${tasks - 1}`,
    partition,
    account,
    time,
    mem: memory,
    'cpus-per-task': cpus,
    ntasks: 1,
    chdir: folder,
    output: '/dev/null',
    error: '/dev/null',
    export: 'ALL',
  };
  await call('sbatch', [
    ...Object.entries(options).flatMap(([option, value]) => (value ? `--${option}=${value}` : [])),
    ...command,
  ]);
}

/** Gives the number of tasks that had not ended. */
export async function cancel(prefix: string): Promise<number> {
  const live = (await queued(prefix)).filter(({ hasEnded }) => !hasEnded);
  if (live.length > 0) await call('scancel', ['--quiet', ...new Set(live.map(({ job }) => job))]);
  return live.length;
}
