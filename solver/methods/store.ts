/** Keeps the answers of an offline stage under the content of what they depend on, for later runs. */
import type { Context, Executor } from './context.js';

/** It may forget anything at any time, and never gives what was not written. */
export interface Store {
  /** Of plain data. Properties named `key` are left out, since they name files and not their content. */
  digest(content: unknown): string;
  read<Value>(key: string): Value | undefined;
  write(entries: readonly (readonly [key: string, value: unknown])[]): void;
  remove(key: string): void;
  /** In milliseconds: how much work may be lost to an interruption. */
  readonly interval: number;
}

export interface Stage<Answer> {
  readonly name: string;
  readonly count: number;
  /** Set for a few problems that only guide the choice of others. */
  readonly isTrial?: boolean;
  /** The key of each item. */
  keysIn(store: Store): string[];
  /** The answers of some items, none of which may depend on which others are asked for. */
  solve(items: readonly number[], executor: Executor, onProgress: (fraction: number) => void): Promise<Answer[]>;
}

/** A stage of one item, which is solved here and now. */
export function recalled<Answer>(content: unknown, { store, counts }: Context, solve: () => Answer): Answer {
  if (!store) return solve();
  const key = store.digest(content);
  const known = store.read<Answer>(key);
  if (known !== undefined) {
    if (counts) counts.reused++;
    return known;
  }
  const answer = solve();
  store.write([[key, answer]]);
  return answer;
}

/** Solves what the store lacks, in rounds between which it is written. */
export async function answersOf<Answer>(stage: Stage<Answer>, context: Context): Promise<Answer[]> {
  const { store, counts } = context;
  const remote = stage.isTrial ? undefined : context.cluster;
  const keys = store ? stage.keysIn(store) : [];
  const answers = Array.from({ length: stage.count }, (_, k) => store?.read<Answer>(keys[k]));
  const missing = [...answers.keys()].filter((k) => answers[k] === undefined);
  if (counts) counts.reused += stage.count - missing.length;
  for (let done = 0, size = store && !remote ? 16 : Infinity; done < missing.length;) {
    const [items, started] = [missing.slice(done, done + size), performance.now()];
    const solved = await stage.solve(items, remote ?? context.executor, (fraction) =>
      context.progress(
        remote ? `${stage.name} on the cluster` : stage.name,
        (done + fraction * items.length) / missing.length,
      ),
    );
    items.forEach((item, k) => (answers[item] = solved[k]));
    done += items.length;
    size = Math.ceil(size * Math.min(8, Math.max(0.5, (store?.interval ?? 0) / (performance.now() - started))));
    store?.write(items.map((item, k) => [keys[item], solved[k]]));
  }
  return answers as Answer[];
}
