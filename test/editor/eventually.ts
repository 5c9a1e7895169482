import { setTimeout } from 'node:timers/promises';

/** Long enough for a machine under heavy load. A test that passes never waits this long. */
export const patience = 90_000;

/** Repeats a check until it stops throwing. */
export async function eventually<T>(check: () => T | PromiseLike<T>): Promise<T> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(50);
    }
  }
}
