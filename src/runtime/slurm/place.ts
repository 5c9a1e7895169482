/** Where the jobs of a spec keep their files, and how they are told from all others. */
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cacheOptions } from '../cache/cache.js';
import { digest } from '../cache/digest.js';
import { cancel, type Resources } from './commands.js';

/** Plain data, to pass between threads. */
export interface ClusterOptions extends Resources {
  /** The spec's file, by which a later call finds its jobs. */
  readonly path: string;
  /** A folder that all nodes see; where left out, one in that of the cache. */
  readonly shared?: string;
  /** The most tasks that a stage is cut into. */
  readonly tasks?: number;
  /** Leave once the jobs are submitted. */
  readonly detach?: boolean;
}

/** The jobs go on, or were canceled, and there is no result. */
export class Interrupted extends Error {
  constructor(readonly reason: 'detached' | 'canceled') {
    super(
      reason === 'detached'
        ? 'The jobs are submitted. Run the same command again to gather them.'
        : 'The jobs were canceled.',
    );
  }
}

export class Place {
  readonly folder: string;
  readonly prefix: string;

  constructor({ path, shared }: Pick<ClusterOptions, 'path' | 'shared'>) {
    this.prefix = `msc-${digest(resolve(path)).slice(0, 12)}-`;
    this.folder = resolve(shared ?? join(cacheOptions().folder, 'cluster'), this.prefix.slice(0, -1));
  }

  /** A run that watches the jobs would take them for lost, and submit them again. */
  get isCanceled(): boolean {
    return existsSync(join(this.folder, 'canceled'));
  }

  reopen(): void {
    rmSync(join(this.folder, 'canceled'), { force: true });
  }

  /** The answers so far stay for the next run. Gives the number of tasks that it ended. */
  async cancel(): Promise<number> {
    if (existsSync(this.folder)) writeFileSync(join(this.folder, 'canceled'), '');
    return cancel(this.prefix);
  }
}
