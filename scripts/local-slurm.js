// A Slurm cluster of one node on loopback, in a folder of its own, for tests and the benchmark.
import { once } from 'node:events';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

export const mostArrayTasks = 4;

/** @returns {Promise<number[]>} */
async function freePorts() {
  const servers = [0, 1].map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => /** @type {import('node:net').AddressInfo} */ (server.address()).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** @type {(what: string, isReady: () => boolean) => Promise<void>} */
async function waitFor(what, isReady) {
  for (let tries = 0; !isReady(); await pause(300)) if (++tries > 200) throw new Error(`${what} did not start.`);
}

export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), 'slurm-'));
  /** @type {(name: string) => string} */
  const at = (name) => join(folder, name);
  const [host, { username }, ports] = [hostname().split('.')[0], userInfo(), await freePorts()];
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmUser: username,
    SlurmdUser: username,
    AuthType: 'auth/munge',
    AuthInfo: `socket=${at('socket')}`,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    SlurmctldPort: ports[0],
    SlurmdPort: ports[1],
    StateSaveLocation: at('state'),
    SlurmdSpoolDir: at('spool'),
    SlurmctldPidFile: at('slurmctld.pid'),
    SlurmdPidFile: at('slurmd.pid'),
    ProctrackType: 'proctrack/linuxproc',
    TaskPlugin: 'task/none',
    MpiDefault: 'none',
    MailProg: '/bin/true',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_interval=1',
    SlurmdParameters: 'config_overrides',
    MaxArraySize: mostArrayTasks,
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000`,
  };
  const partitions = ['main Default=YES State=UP', 'other State=UP', 'held State=DOWN'].map(
    (each) => `PartitionName=${each} Nodes=ALL`,
  );
  chmodSync(folder, 0o755);
  writeFileSync(at('key'), randomBytes(1024), { mode: 0o600 });
  writeFileSync(
    at('slurm.conf'),
    `${[...Object.entries(settings).map((each) => each.join('=')), ...partitions].join('\n')}\n`,
  );
  const env = { SLURM_CONF: at('slurm.conf') };
  /** @type {import('node:child_process').SpawnSyncOptionsWithStringEncoding} */
  const options = { env: { ...process.env, ...env, PATH: `${process.env.PATH}:/usr/sbin` }, encoding: 'utf8' };
  /** @type {import('node:child_process').ChildProcess[]} */
  const daemons = [];
  /** @type {(program: string, ...args: string[]) => number} */
  const start = (program, ...args) => daemons.push(spawn(program, args, { ...options, stdio: 'ignore' }));
  const stop = async () => {
    spawnSync('scancel', ['--me'], { ...options, timeout: 10_000 });
    for (const daemon of daemons.reverse())
      if (daemon.pid && daemon.exitCode === null) await new Promise((resolve) => daemon.once('exit', resolve).kill());
    rmSync(folder, { recursive: true, force: true });
  };
  /** @type {(program: string, ...args: string[]) => string} */
  const call = (program, ...args) => execFileSync(program, args, { ...options, stdio: 'pipe' }).trim();
  try {
    const files = {
      'key-file': 'key',
      socket: 'socket',
      'pid-file': 'munged.pid',
      'log-file': 'munged.log',
      'seed-file': 'seed',
    };
    start('munged', '-F', '-f', ...Object.entries(files).map(([option, name]) => `--${option}=${at(name)}`));
    await waitFor('munged', () => existsSync(at('socket')));
    start('slurmctld', '-D');
    start('slurmd', '-D');
    await waitFor('Slurm', () => spawnSync('sinfo', ['--noheader', '--format=%t'], options).stdout.includes('idle'));
  } catch (error) {
    await stop();
    throw error;
  }
  /** The tasks in these states, each with the fields of squeue's format.
   * @type {(states: string, format?: string) => string[]} */
  const tasks = (states, format = '%i') =>
    call('squeue', '--array', '--noheader', `--states=${states}`, `--format=${format}`).split('\n').filter(Boolean);
  return { env, call, tasks, stop };
}
