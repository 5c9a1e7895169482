import type { Question } from '../../solver/run/inspect/questions.js';
import { Canceled, SolverThread } from '../runtime/solver-thread.js';
import type { Reply } from '../wire/messages.js';

/** WebAssembly memory never shrinks, so the thread is replaced after a run long enough to have grown it much. */
const longRunMs = 2000;
/** How long such a thread waits for the next question. */
const keptMs = 15 * 60_000;

const gone: Reply = { refusal: 'The solver no longer holds this run. Run it again to see this.' };

/** The solver's thread, with the run that it keeps for questions. */
export class KeptRun {
  /** Changes with each run, so that a question which has waited does not go to another. */
  private kept?: object;
  private isLarge = false;
  private timer?: NodeJS.Timeout;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(readonly thread: SolverThread = new SolverThread()) {}

  /** After a run that took so long. */
  ended(ms: number, hasAnswers: boolean): void {
    this.isLarge = ms > longRunMs;
    if (!hasAnswers) return this.release();
    this.kept = {};
    this.wait();
  }

  /** Stops what the thread does, and leaves it ready for a run. */
  release(): void {
    const { thread, isLarge } = this;
    clearTimeout(this.timer);
    this.kept = undefined;
    this.isLarge = false;
    if (isLarge) thread.stop();
    else thread.cancel();
    thread.warm();
  }

  /** Always resolves. Questions take turns, since a request would stop the one under way. */
  ask(question: Question): Promise<Reply> {
    const { kept } = this;
    const reply = this.queue.then(async (): Promise<Reply> => {
      if (!kept || kept !== this.kept) return gone;
      this.wait();
      try {
        const answer = await this.thread.request('inspect', question);
        return answer ? { answer } : gone;
      } catch (error) {
        return error instanceof Canceled ? gone : { refusal: (error as Error).message };
      }
    });
    this.queue = reply;
    return reply;
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.kept = undefined;
    this.thread.stop();
  }

  private wait(): void {
    clearTimeout(this.timer);
    if (this.isLarge) this.timer = setTimeout(() => this.release(), keptMs).unref();
  }
}
