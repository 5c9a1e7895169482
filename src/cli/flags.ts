import { cacheOptions } from '../runtime/cache/cache.js';
import type { HostOptions } from '../runtime/protocol.js';
import { UsageError } from './source.js';

export interface Flags {
  readonly json?: boolean;
  readonly set?: readonly string[];
  readonly threads?: number;
  readonly cache?: boolean;
  readonly force?: boolean;
  readonly out?: string;
  readonly save?: string;
  readonly check?: boolean;
  readonly clear?: boolean;
  readonly on?: 'local' | 'slurm';
  readonly partition?: string;
  readonly account?: string;
  readonly time?: string;
  readonly mem?: string;
  readonly shared?: string;
  readonly tasks?: number;
  readonly detach?: boolean;
}

const ofSlurm = ['partition', 'account', 'time', 'mem', 'shared', 'tasks', 'detach'] as const;

export function hostOptionsOf(flags: Flags, path: string): HostOptions {
  const { threads, partition, account, time, mem: memory, shared, tasks, detach } = flags;
  const stray = flags.on !== 'slurm' && ofSlurm.find((name) => flags[name] !== undefined);
  if (stray) throw new UsageError(`--${stray} needs --on slurm.`);
  return {
    threads,
    cache: flags.cache === false ? undefined : cacheOptions(),
    cluster:
      flags.on === 'slurm'
        ? { path, partition, account, time, memory, shared, tasks, detach, cpus: threads }
        : undefined,
  };
}
