/** The other end of a SolverThread. */
import { parentPort } from 'node:worker_threads';
import type { Task } from '../../solver/methods/context.js';
import { methodTasks } from '../../solver/methods/index.js';
import { check } from '../../solver/run/check.js';
import { run } from '../../solver/run/run.js';
import { schemeTasks } from '../../solver/time/index.js';
import { filesAt } from './files.js';
import { withPool } from './pool.js';
import type { Reply, Request, Share } from './protocol.js';
import { throttled } from './throttle.js';

function reply(message: Reply, handedOver: ArrayBuffer[] = []): void {
  parentPort?.postMessage(message, handedOver);
}

/** The task that this thread prepared last. */
let work: (chunk: unknown) => unknown;

function taskOf(name: string): Task {
  return [...methodTasks, ...schemeTasks].find((task) => task.name === name) as Task;
}

function buffersOf({ kind, input }: Request, value: unknown): ArrayBuffer[] {
  return kind === 'share'
    ? (value as [number, unknown][]).flatMap(([, each]) => taskOf(input.task).buffersOf?.(each) ?? [])
    : [];
}

function joinIn({ task, shared, chunks, next }: Share): [number, unknown][] {
  if (shared) work = taskOf(task).prepare(shared);
  const answers: [number, unknown][] = [];
  for (let k = Atomics.add(next, 0, 1); k < chunks.length; k = Atomics.add(next, 0, 1))
    answers.push([k, work(chunks[k])]);
  return answers;
}

async function answer({ kind, input }: Request): Promise<unknown> {
  if (kind === 'share') return joinIn(input);
  if (kind === 'export')
    return (await import('./export/export.js')).exportResult(input.path, input.origin, input.result);
  const options = { ...input.options, files: filesAt(input.options) };
  if (kind === 'check') return check(input.spec, options);
  const onProgress = throttled((progress) => reply({ kind: 'progress', progress }));
  return withPool(input.options.threads, (executor) => run(input.spec, options, { executor, onProgress }));
}

parentPort?.on('message', (request: Request) => {
  answer(request)
    .then((value) => reply({ kind: 'answer', answer: value }, buffersOf(request, value)))
    .catch((error: unknown) =>
      reply({ kind: 'failure', message: error instanceof Error ? error.message : String(error) }),
    );
});
