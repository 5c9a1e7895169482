/** Sends the items of a stage out, and again those that get lost, until each has its answer. */
import { randomBytes } from 'node:crypto';
import { basename, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { arrayLimit, ClusterError, queued, type Queued, type Resources, submit } from './commands.js';
import type { StageFolder } from './stage-folder.js';

export interface Watched<Answer> {
  readonly folder: StageFolder;
  /** That of the names of the spec's jobs. */
  readonly prefix: string;
  readonly count: number;
  readonly mostTasks: number;
  readonly resources: Resources;
  onAnswer(item: number, answer: Answer): void;
  /** The item got no answer in any attempt. */
  onLost(item: number, reason: string): void;
  onProgress(tasks: { running: number; waiting: number }): void;
  /** Before each look at the queue is acted on, and once all is submitted. They may throw to end the watch. */
  onPoll(): void;
  onSubmitted(): void;
}

const mostAttempts = 3;
/** Of asking the controller, in a row. */
const mostFailures = 8;
/** The controller serves the whole cluster, so it is asked ever more rarely. */
const [shortestMs, longestMs] = [500, 30_000];

export class Watch<Answer> {
  private readonly open: Set<number>;
  private readonly name: string;
  private readonly batches = new Map<string, number[][]>();
  /** For each item: the attempts of this watch, and the last task that had it. */
  private readonly attempts = new Map<number, number>();
  private readonly holders = new Map<number, Queued>();
  /** A shared folder may show a file late, so an item is lost only if it is missed twice. */
  private missed: Set<number>;
  private limit?: number;
  private failures = 0;

  constructor(private readonly stage: Watched<Answer>) {
    this.open = new Set(Array.from({ length: stage.count }, (_, item) => item));
    this.missed = new Set(this.open);
    this.name = `${stage.prefix}${basename(stage.folder.path).slice(0, 8)}-`;
  }

  async run(): Promise<void> {
    const started = performance.now();
    for (let due = 0; this.gather(); await pause(Math.min(2000, Math.max(100, (performance.now() - started) / 100)))) {
      if (performance.now() < due) continue;
      await this.review();
      if (this.open.size > 0 && this.missed.size === 0) this.stage.onSubmitted();
      due = performance.now() + Math.min(longestMs, Math.max(shortestMs, (performance.now() - started) / 20));
    }
  }

  /** Whether any item is still open. */
  private gather(): boolean {
    const { folder, onAnswer } = this.stage;
    for (const item of folder.answered().sort((a, b) => a - b)) {
      const answer = this.open.has(item) ? folder.read<Answer>(`answer-${item}`) : undefined;
      if (answer !== undefined && this.open.delete(item)) onAnswer(item, answer);
    }
    return this.open.size > 0;
  }

  private itemsOf({ name, index }: Queued): number[] {
    const batch = name.slice(this.name.length);
    if (!this.batches.has(batch)) this.batches.set(batch, this.stage.folder.read(`batch-${batch}`) ?? []);
    return this.batches.get(batch)?.[index] ?? [];
  }

  private async review(): Promise<void> {
    const { stage, open, attempts, holders } = this;
    let live: Queued[] = [];
    try {
      const tasks = (await queued(this.name)).sort((a, b) => Number(a.job) - Number(b.job));
      for (const task of tasks) for (const item of this.itemsOf(task)) holders.set(item, task);
      live = tasks.filter(({ hasEnded }) => !hasEnded);
      const running = live.filter(({ state }) => state !== 'PENDING').length;
      stage.onProgress({ running, waiting: live.length - running });
      // A task may have ended since the folder was last read.
      this.gather();
      const covered = new Set(live.flatMap((task) => this.itemsOf(task)));
      const missing = [...open].filter((item) => !covered.has(item));
      const lost = missing.filter((item) => this.missed.has(item));
      this.missed = new Set(missing);
      stage.onPoll();
      for (const item of lost)
        if (attempts.get(item) === mostAttempts && open.delete(item)) stage.onLost(item, this.reasonFor(item));
      await this.send(lost.filter((item) => open.has(item)));
      this.failures = 0;
    } catch (error) {
      // While some of our tasks are queued, a refusal may be a limit on their number, which passes.
      if (
        !(error instanceof ClusterError) ||
        (live.length === 0 && (holders.size === 0 || ++this.failures > mostFailures))
      )
        throw error;
    }
  }

  private reasonFor(item: number): string {
    const task = this.holders.get(item);
    const log = task && this.stage.folder.logOf(task.name.slice(this.name.length), task.index);
    const unseen = 'It left no log: the nodes may not see the shared folder.';
    return `Its task was lost ${mostAttempts} times${task ? `, last as ${task.state}` : ''}. ${log ?? (task?.state === 'FAILED' ? unseen : '')}`.trim();
  }

  /** An item that was lost before gets a task of its own, so that it cannot take others down again. */
  private async send(items: readonly number[]): Promise<void> {
    if (items.length === 0) return;
    const { folder, mostTasks, resources } = this.stage;
    const limit = (this.limit ??= await arrayLimit());
    const count = items.some((item) => this.attempts.has(item)) ? items.length : Math.min(items.length, mostTasks);
    const tasks = Array.from({ length: count }, (_, task) => items.filter((_, k) => k % count === task));
    const command = [folder.prepare(), process.execPath, join(import.meta.dirname, 'worker.cjs'), folder.path];
    for (let first = 0; first < count; first += limit || 1) {
      const [batch, part] = [randomBytes(4).toString('hex'), tasks.slice(first, first + (limit || 1))];
      folder.write(`batch-${batch}`, part);
      await submit(this.name + batch, limit ? part.length : undefined, resources, folder.path, [...command, batch]);
      for (const item of part.flat()) {
        this.attempts.set(item, (this.attempts.get(item) ?? 0) + 1);
        this.missed.delete(item);
      }
    }
  }
}
