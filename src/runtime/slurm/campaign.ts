/** One run of a spec on a cluster. Its folders are named by their content, so the same call finds its jobs again. */
import { readdirSync, rmdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Executor, preparedWork, type Task } from '../../../solver/methods/context.js';
import { hasOfflineStage } from '../../../solver/methods/index.js';
import { finding } from '../../../solver/problem/finding.js';
import type { Problem } from '../../../solver/problem/problem.js';
import type { Result } from '../../../solver/run/result.js';
import { type Host, inTurn, type Workload } from '../../../solver/run/run.js';
import { digestsOf, type Settled } from '../../../solver/run/settle.js';
import { digest } from '../cache/digest.js';
import { build } from '../cache/sealed.js';
import { reasonFor } from '../files.js';
import type { Order } from '../runs.js';
import { cancel, ClusterError } from './commands.js';
import { type ClusterOptions, Interrupted, Place } from './place.js';
import { StageFolder, type Work } from './stage-folder.js';
import { Watch, type Watched } from './watch.js';

const usualTasks = { runs: 1000, chunks: 100 };

export class Campaign implements Executor {
  private readonly place: Place;
  /** Those whose answers were all gathered. */
  private readonly finished: StageFolder[] = [];
  /** What ended a stage. The solver would make a finding of it, as of any failure. */
  private failure?: unknown;

  constructor(
    private readonly order: Order,
    private readonly options: ClusterOptions,
  ) {
    this.place = new Place(options);
  }

  /** Throws Interrupted or a ClusterError. */
  async around(run: (host: Host) => Promise<Result>): Promise<Result> {
    this.place.reopen();
    const result = await run({ cluster: this, spread: (workload) => this.spread(workload) });
    if (this.failure) throw this.failure;
    for (const { path } of this.finished) {
      await cancel(`${this.place.prefix}${basename(path).slice(0, 8)}-`);
      rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    }
    if (this.finished.length > 0 && readdirSync(this.place.folder).length === 0) rmdirSync(this.place.folder);
    return result;
  }

  async map<Shared, Chunk, Answer>(
    task: Task<Shared, Chunk, Answer>,
    shared: Shared,
    chunks: readonly Chunk[],
    onProgress: (fraction: number) => void,
  ): Promise<Answer[]> {
    const count = Math.min(chunks.length, this.options.tasks ?? usualTasks.chunks);
    const shards = Array.from({ length: count }, (_, item) => chunks.filter((_, k) => k % count === item));
    const work: Work = { kind: 'chunks', task: task.name, shared };
    const answers = new Map<number, Answer[] | null>();
    try {
      await this.watch<Answer[] | null>(
        [work, shards],
        { work, ...Object.fromEntries(shards.map((shard, item) => [`item-${item}`, shard])) },
        {
          count,
          mostTasks: count,
          onAnswer: (item, answer) => onProgress(answers.set(item, answer).size / count),
          onProgress: () => onProgress(answers.size / count),
          onLost: (item, reason) => {
            throw new ClusterError(`Shard ${item + 1} of ${count} has no answer. ${reason}`);
          },
        },
      );
    } catch (error) {
      throw (this.failure = error);
    }
    return chunks.map(
      (chunk, k) => answers.get(k % count)?.[Math.floor(k / count)] ?? preparedWork(task, shared)(chunk),
    );
  }

  /** One run with an offline stage sends out its shards. Any other goes out whole. */
  private async spread(workload: Workload): Promise<void> {
    const { count, samples, deliver } = workload;
    const problem = samples.find((each) => each.problem)?.problem as Problem;
    if (count === 1 && hasOfflineStage(problem)) return inTurn(workload);
    const { spec, options } = this.order;

    const work: Work = {
      kind: 'runs',
      order: this.order,
      threads: this.options.cpus ?? 1,
    };
    const fields = Array.from({ length: count }, (_, index) => workload.hasFields(index));
    const content = [
      spec.text,
      options.set ?? {},
      Boolean(options.force),
      fields,
      samples.map(({ inputs }) => digestsOf(inputs, { digest })),
    ];
    const span = spec.sweeps.at(-1)?.span ?? problem.equation.span;
    await this.watch<Settled>(
      content,
      { work, fields },
      {
        count,
        mostTasks: this.options.tasks ?? usualTasks.runs,
        onAnswer: deliver,
        onProgress: ({ running, waiting }) =>
          workload.progress(`On the cluster: ${running} running, ${waiting} waiting`),
        onLost: (item, reason) =>
          deliver(item, {
            status: 'failed',
            inputs: [],
            findings: [finding('error', 'solver', span, `A run has no result. ${reason}`)],
          }),
      },
    );
  }

  private async watch<Answer>(
    content: unknown,
    files: Readonly<Record<string, unknown>>,
    stage: Pick<Watched<Answer>, 'count' | 'mostTasks' | 'onAnswer' | 'onLost' | 'onProgress'>,
  ): Promise<void> {
    const { place, options } = this;
    const folder = new StageFolder(join(place.folder, digest([build, content])));
    try {
      folder.prepare();
      for (const [name, value] of Object.entries(files)) folder.write(name, value);
    } catch (error) {
      throw new ClusterError(`Cannot write to the shared folder ${place.folder}: ${reasonFor(error)}.`);
    }
    let isWhole = true;
    await new Watch({
      ...stage,
      folder,
      prefix: place.prefix,
      resources: options,
      onLost: (item, reason) => {
        isWhole = false;
        stage.onLost(item, reason);
      },
      onPoll: () => {
        if (place.isCanceled) throw new Interrupted('canceled');
      },
      onSubmitted: () => {
        if (options.detach) throw new Interrupted('detached');
      },
    }).run();
    if (isWhole) this.finished.push(folder);
  }
}
