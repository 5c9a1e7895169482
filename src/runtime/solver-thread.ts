import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Progress } from '../../solver/run/result.js';
import type { Settled } from '../../solver/run/settle.js';
import type { Frames } from '../wire/messages.js';
import type { Reply, Requests } from './protocol.js';

/** The rejection of a request that was stopped on purpose. */
export class Canceled extends Error {
  constructor() {
    super('Canceled.');
  }
}

/** They hear of a request while it is under way. */
export interface Listeners {
  readonly onProgress?: (progress: Progress) => void;
  readonly onFrames?: (frames: Frames) => void;
  readonly onSettled?: (index: number, settled: Settled) => void;
}

interface Pending extends Listeners {
  readonly resolve: (answer: unknown) => void;
  readonly reject: (error: Error) => void;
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
    listeners: Listeners = {},
  ): Promise<Requests[Kind]['answer']> {
    this.cancel();
    const worker = this.start();
    return new Promise<unknown>((resolve, reject) => {
      worker.postMessage({ kind, input });
      worker.ref();
      this.pending = { resolve, reject, ...listeners };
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
    else if (reply.kind === 'settled') this.pending?.onSettled?.(reply.index, reply.settled);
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
