/** The files through which one set of tasks gets its work and gives its answers. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { makeFolder } from '../cache/cache.js';
import { readSealed, writeSealed } from '../cache/sealed.js';
import type { Order } from '../runs.js';

/** An item is a run, or some chunks of a task. */
export type Work =
  | { readonly kind: 'runs'; readonly order: Order; readonly threads: number }
  | { readonly kind: 'chunks'; readonly task: string; readonly shared: unknown };

/** It never changes: the program, the folder and the batch are its arguments. */
const script = `#!/bin/sh
task=\${SLURM_ARRAY_TASK_ID:-0}
exec "$1" "$2" "$3" "$4" "$task" >"$3/log-$4-$task" 2>&1
`;

export class StageFolder {
  constructor(readonly path: string) {}

  /** Gives the script. */
  prepare(): string {
    const path = join(this.path, 'task.sh');
    makeFolder(this.path);
    writeFileSync(path, script);
    return path;
  }

  /** `work`; `batch-B`, the items of each task of an array; and for item K, `item-K` and `answer-K`. */
  read<Value>(name: string): Value | undefined {
    return readSealed<Value>(join(this.path, name), `${basename(this.path)} ${name}`);
  }

  write(name: string, value: unknown): void {
    writeSealed(join(this.path, name), `${basename(this.path)} ${name}`, value);
  }

  /** The items that have a file with an answer. */
  answered(): number[] {
    return readdirSync(this.path).flatMap((name) => (/^answer-\d+$/.test(name) ? Number(name.slice(7)) : []));
  }

  /** Its last lines; undefined if the task never started, or could not reach this folder. */
  logOf(batch: string, task: number): string | undefined {
    const path = join(this.path, `log-${batch}-${task}`);
    return existsSync(path) ? readFileSync(path, 'utf8').trim().slice(-400) : undefined;
  }
}
