/** The other end of a SolverThread. As a program of its own, it is a task on a cluster. */
import { parentPort } from 'node:worker_threads';
import { check } from '../../solver/run/check.js';
import { Inspector } from '../../solver/run/inspect/inspector.js';
import { offersAny } from '../../solver/run/inspect/questions.js';
import { preview } from '../../solver/run/preview/preview.js';
import type { Progress, Result } from '../../solver/run/result.js';
import { type Host } from '../../solver/run/run.js';
import { tunablesOf } from '../../solver/run/tunables.js';
import type { Solved } from '../../solver/run/watcher.js';
import { execute } from './execute.js';
import { filesAt } from './files.js';
import { FrameRelay } from './frame-relay.js';
import { machineMemory } from './memory.js';
import type { Explored, Reply, Request, Requests, Share } from './protocol.js';
import { runnerOf } from './runs.js';
import { doTask } from './slurm/task.js';
import { surveyRaster } from './survey.js';
import { taskNamed } from './tasks.js';
import { throttled } from './throttle.js';

function reply(message: Reply, handedOver: ArrayBuffer[] = []): void {
  parentPort?.postMessage(message, handedOver);
}

/** The task that this thread prepared last. */
let work: (chunk: unknown) => unknown;

function buffersOf({ kind, input }: Request, value: unknown): ArrayBuffer[] {
  return kind === 'share'
    ? (value as [number, unknown][]).flatMap(([, each]) => taskNamed(input.task).buffersOf?.(each) ?? [])
    : [];
}

function joinIn({ task, shared, chunks, next }: Share): [number, unknown][] {
  if (shared) work = taskNamed(task).prepare(shared);
  const answers: [number, unknown][] = [];
  for (let k = Atomics.add(next, 0, 1); k < chunks.length; k = Atomics.add(next, 0, 1))
    answers.push([k, work(chunks[k])]);
  return answers;
}

function runWith(input: Requests['run']['input'], host: Host = {}): Promise<Result> {
  const report = throttled((progress) => reply({ kind: 'progress', progress }));
  const onProgress = (progress: Progress): void => {
    report(progress);
    host.onProgress?.(progress);
  };
  return execute(input, { ...host, onProgress });
}

async function claimRuns({ board, end, ...order }: Requests['runs']['input']): Promise<void> {
  const settle = runnerOf(order);
  for (let index = Atomics.add(board, 0, 1); index < end; index = Atomics.add(board, 0, 1))
    reply({ kind: 'settled', index, settled: await settle(index, Atomics.load(board, 1) > 0) });
}

/** Of the last run that was explored, if anything can be asked of it. */
let inspector: Inspector | undefined;

async function explore(input: Requests['explore']['input']): Promise<Explored> {
  inspector = undefined;
  const relay = new FrameRelay((frames) => reply({ kind: 'frames', frames }));
  let solved: Solved | undefined;
  const result = await runWith(input, {
    onProgress: () => relay.poll(),
    onFrame: (soFar, curves) => relay.take(soFar, curves),
    onSolved: (last) => (solved = last),
  });
  const last = result.runs.at(-1);
  const made = solved && last && new Inspector(solved, last);
  if (made && offersAny(made.offers)) inspector = made;
  return { result, offers: made?.offers, tunables: tunablesOf(input.spec, filesAt(input.options)) };
}

async function answer({ kind, input }: Request): Promise<unknown> {
  switch (kind) {
    case 'share':
      return joinIn(input);
    case 'export':
      return (await import('./export/export.js')).exportResult(input.path, input.origin, input.result);
    case 'check':
      return check(input.spec, { memory: machineMemory(), ...input.options, files: filesAt(input.options) });
    case 'run':
      return runWith(input);
    case 'runs':
      return claimRuns(input);
    case 'explore':
      return explore(input);
    case 'inspect':
      return inspector?.answer(input);
    case 'survey':
      return surveyRaster(input.path);
    case 'preview':
      return preview(input.spec, filesAt(input.options));
  }
}

parentPort?.on('message', (request: Request) => {
  answer(request)
    .then((value) => reply({ kind: 'answer', answer: value }, buffersOf(request, value)))
    .catch((error: unknown) =>
      reply({ kind: 'failure', message: error instanceof Error ? error.message : String(error) }),
    );
});

if (!parentPort) void doTask(process.argv[2], process.argv[3], Number(process.argv[4]));
