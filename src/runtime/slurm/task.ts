/** What one task of a job array does, on whichever node it lands. */
import { withPool } from '../pool.js';
import { runnerOf } from '../runs.js';
import { taskNamed } from '../tasks.js';
import { StageFolder, type Work } from './stage-folder.js';

/** A problem that fails gives null, and is redone by whoever gathers, where its error has its type. */
function solverOf({ task, shared }: Work & { kind: 'chunks' }): (chunks: readonly unknown[]) => unknown[] | null {
  let work: ((chunk: unknown) => unknown) | undefined;
  return (chunks) => {
    try {
      return chunks.map((chunk) => (work ??= taskNamed(task).prepare(shared))(chunk));
    } catch (error) {
      console.error(error);
      return null;
    }
  };
}

export async function doTask(path: string, batch: string, index: number): Promise<void> {
  const folder = new StageFolder(path);
  const needed = <Value>(name: string): Value => {
    const value = folder.read<Value>(name);
    if (value === undefined)
      throw new Error(`The file '${name}' is missing, damaged, or from another version of Multiscale.`);
    return value;
  };
  const work = needed<Work>('work');
  const items = needed<number[][]>(`batch-${batch}`)[index].filter(
    (item) => folder.read(`answer-${item}`) === undefined,
  );
  await withPool(work.kind === 'runs' ? work.threads : 1, async (pool) => {
    const [settle, solve] = work.kind === 'runs' ? [runnerOf(work.order, pool)] : [undefined, solverOf(work)];
    for (const item of items)
      folder.write(
        `answer-${item}`,
        settle ? await settle(item, needed<boolean[]>('fields')[item]) : solve?.(needed(`item-${item}`)),
      );
  });
}
