import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Progress } from '../../solver/run/result.js';
import type { Frames, Reply, Requests } from './protocol.js';

/** The rejection of a request that was stopped on purpose. */
export class Canceled extends Error {
  constructor() {
    super('Canceled.');
  }
}

interface Pending {
  readonly resolve: (answer: unknown) => void;
  readonly reject: (error: Error) => void;
  readonly onProgress?: (progress: Progress) => void;
  readonly onFrames?: (frames: Frames) => void;
}

/**
 * The solver on a thread of its own, one request at a time. The thread starts when first needed and stays warm.
 * Stopping it ends the work at once, even inside a kernel; the next request starts a new one.
 */
export class SolverThread {
  private worker?: Worker;
  private pending?: Pending;

  /** All bundles lie in one folder, so the default holds from any of them. */
  constructor(private readonly script: string = join(import.meta.dirname, 'worker.cjs')) {}

  /** Cancels the request under way, if any. Rejects with `Canceled`, or with an Error if the thread dies. */
  request<Kind extends keyof Requests>(
    kind: Kind,
    input: Requests[Kind]['input'],
    onProgress?: (progress: Progress) => void,
    onFrames?: (frames: Frames) => void,
  ): Promise<Requests[Kind]['answer']> {
    this.cancel();
    const worker = this.start();
    return new Promise<unknown>((resolve, reject) => {
      worker.postMessage({ kind, input });
      worker.ref();
      this.pending = { resolve, reject, onProgress, onFrames };
    }) as Promise<Requests[Kind]['answer']>;
  }

  /** Starts the thread ahead of the first request. An idle thread does not keep the process alive. */
  warm(): void {
    this.start();
  }

  /** Stops the request under way, if any. */
  cancel(): void {
    if (this.pending) this.stop();
  }

  /** Ends the thread and frees its memory. */
  stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.settle()?.reject(new Canceled());
  }

  private start(): Worker {
    if (this.worker) return this.worker;
    const worker = new Worker(this.script);
    const lose = (error: Error): void => {
      if (this.worker !== worker) return;
      this.worker = undefined;
      this.settle()?.reject(error);
    };
    worker.on('message', (reply: Reply) => {
      if (this.worker === worker) this.receive(reply);
    });
    worker.on('error', lose);
    worker.on('exit', (code) => lose(new Error(`The solver's thread ended with status ${code}.`)));
    worker.unref();
    return (this.worker = worker);
  }

  private receive(reply: Reply): void {
    if (reply.kind === 'progress') this.pending?.onProgress?.(reply.progress);
    else if (reply.kind === 'frames') this.pending?.onFrames?.(reply.frames);
    else if (reply.kind === 'answer') this.settle()?.resolve(reply.answer);
    else this.settle()?.reject(new Error(reply.message));
  }

  private settle(): Pending | undefined {
    const { pending } = this;
    this.pending = undefined;
    this.worker?.unref();
    return pending;
  }
}
